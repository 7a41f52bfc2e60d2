#pragma once

#include <vector>

#include "analysis/budget.h"
#include "analysis/signals/poles/poles.h"
#include "analysis/signals/span.h"

namespace stratify::analysis::signals {

/// A state that each step multiplies by a matrix and then disturbs.
struct Filter {
  /// A number within `values`, times a vector.
  struct Source {
    Span values;
    std::vector<std::pair<std::size_t, double>> weights;
  };
  /// The sum of its sources.
  using Disturbance = std::vector<Source>;

  std::vector<MatrixEntry> matrix;
  std::vector<Disturbance> starts;  ///< The state is one of these at first, and may become one at any time.
  std::vector<Disturbance> pushes;  ///< Each step adds one of these.
  std::vector<double> sizes;        ///< For each coordinate, a bound on its magnitude at all earlier steps.

  /// The values of a weighted sum of the state, from its response to an impulse. Rounding is accounted for,
  /// so the result is sound even if the filter is not stable.
  Span reach(std::vector<double> weights, Budget& budget) const;
};

}  // namespace stratify::analysis::signals
