#pragma once

#include <cstddef>

namespace stratify::analysis {

/// Which techniques one relational analysis uses.
struct Precision {
  /// Whether the box also keeps bounds of the variables that the relations speak of.
  bool has_box = true;
  bool has_thresholds = false;
  bool has_grid = false;
  bool has_equations = false;
  /// How many paths stay apart between loop heads.
  std::size_t width = 1;
  /// Whether the first iteration of each loop stays apart from the others.
  bool peels = false;
  /// By how many conditions the states at a loop head are partitioned.
  std::size_t axes = 0;
};

}  // namespace stratify::analysis
