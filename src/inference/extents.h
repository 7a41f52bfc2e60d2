#pragma once

#include "inference/experiment.h"

namespace stratify::inference {

/// A number of elements: `factor * ((base + rounding) / divisor) + constant`.
struct Extent {
  enum class Base { none, single, sum, difference, product, product_of_three };

  Base base = Base::none;
  std::vector<std::size_t> terms;
  int factor = 1;
  int divisor = 1;
  int rounding = 0;
  Number constant = 0;

  Number at(const std::vector<Number>& values) const;
  bool is_one() const { return base == Base::none && constant == 1; }
  /// The text of the last index.
  std::string last(const Inputs& inputs) const;

  friend bool operator==(const Extent&, const Extent&) = default;
};

/// A bound under which the runs stay within the length that follows the region's pointer, if they leave it
/// only where a member, such as a count of elements in use, is already past it.
std::optional<Bound> bound_to_length(const Experiment& experiment, std::size_t region);

/// The simplest extent that covers `member` of the region in each observation, and that the runs often reach.
/// It names only `terms`. Nothing if no run touched the region, or if it takes `allows_constant` to find one.
std::optional<Extent> fit_extent(const Experiment& experiment, std::size_t region,
                                 std::int64_t Usage::* member, TermSet terms, bool allows_constant = true);

}  // namespace stratify::inference
