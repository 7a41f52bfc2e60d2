#pragma once

#include <vector>

#include "certify/signals/dataflow.h"
#include "certify/signals/enclosure.h"

namespace stratify::certify::signals {

/// A vector that each step multiplies by a matrix and then disturbs, or leaves as it is, or sets anew.
struct Recurrence {
  /// Only the coordinates that are not zero.
  using Column = std::vector<std::pair<std::size_t, Enclosure>>;
  /// A sum of columns, each times some number within its enclosure.
  using Disturbance = std::vector<std::pair<Enclosure, Column>>;

  std::vector<Column> matrix;       ///< By column; empty if no step multiplies.
  std::vector<Disturbance> pushes;  ///< A step that multiplies adds one of these.
  std::vector<Disturbance> starts;  ///< The vector is one of these at first, and whenever it is set anew.
  std::vector<Enclosure> so_far;    ///< Each coordinate, up to the present step.

  /// Encloses a weighted sum of the coordinates. Sound whether or not the matrix is stable.
  Enclosure weighted_sum(const std::vector<Enclosure>& weights, Work& work) const;
};

}  // namespace stratify::certify::signals
