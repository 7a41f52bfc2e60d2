#pragma once

#include "values/run/round.h"

namespace stratify::values {

struct Attempt {
  std::unique_ptr<Findings> findings;  ///< Null if the round was given up.
  std::optional<Limit> limit;          ///< If that was for its budget.
  std::uint64_t steps = 0;
};

/// Runs one round of abstract interpretation over the whole program.
Attempt interpret(Subject& subject, const Plan& plan);

}  // namespace stratify::values
