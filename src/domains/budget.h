#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>

namespace stratify::domains {

/// What one operation of a native domain may cost. Past it the result is coarser, and still sound.
struct Budget {
  /// The work of one exact attempt, in operations on machine words.
  std::uint32_t steps = 600'000;
  /// The most constraints, and the most generators, that a block of a polyhedron may have.
  std::uint32_t rows = 400;

  /// A budget for a run that must stay within `mib` mebibytes.
  static Budget for_memory(std::size_t mib) {
    Budget budget;
    budget.rows = static_cast<std::uint32_t>(std::clamp<std::size_t>(mib / 4, 16, budget.rows));
    return budget;
  }
};

}  // namespace stratify::domains
