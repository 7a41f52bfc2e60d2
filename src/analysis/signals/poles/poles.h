#pragma once

#include <compare>
#include <cstddef>
#include <vector>

namespace stratify::analysis::signals {

struct MatrixEntry {
  std::size_t row;
  std::size_t column;
  double value;
  friend auto operator<=>(const MatrixEntry&, const MatrixEntry&) = default;
};

/// The largest magnitude of an eigenvalue of a square matrix, or zero if it was not found. An estimate: it
/// explains alarms and saves work, and no proof rests on it.
double pole_radius(std::size_t order, const std::vector<MatrixEntry>& entries);

}  // namespace stratify::analysis::signals
