#pragma once

#include "values/findings.h"
#include "values/plan.h"

namespace stratify::values {

/// Chooses the loops and recursions that a round unrolls further: those that open checks are blamed on, the
/// cheapest first, for as long as the round can afford them.
class Focus {
 public:
  /// Sets the plan's own allowances from what the last round left undone, for about `spare` more steps. False
  /// if the plan would do no more than that round did.
  bool sharpen(Plan& plan, std::uint64_t spare, const Findings& last, const std::vector<bool>& open);

 private:
  /// A loop that is unrolled to its end is blamed no more, but is still needed.
  std::map<OriginId, std::uint64_t> allowances_;
};

}  // namespace stratify::values
