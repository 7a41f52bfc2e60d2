#pragma once

#include "analysis/signals/bounds.h"

namespace stratify::analysis::signals {

/// An integer delay that each turn changes by as much as the sum of a table's elements, as the running sum of
/// a moving average does.
struct RunningSum {
  const Window* window;
  Value values;
  Span without_one;  ///< Its values less any one element.
};

/// For a sum over a line of delays: a form that is always zero, and in which the sum has the factor one.
std::optional<Form> balance_of(Signal delay, const Ranges& ranges, Bounds& bounds);

std::optional<RunningSum> running_sum(Signal delay, const Ranges& ranges, Bounds& bounds);

}  // namespace stratify::analysis::signals
