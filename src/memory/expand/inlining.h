#pragma once

#include <vector>

#include "memory/expand/program.h"

namespace stratify::memory {

/// What becomes of the calls of a function.
enum class Treatment : std::uint8_t {
  inlined,
  shared,   ///< It is a procedure of its own.
  skipped,  ///< It leads to no open check, so what `values` found of its effects stands for it.
};

struct Inlining {
  std::vector<Treatment> treatments;  ///< By function.
  /// For a function that is skipped: the families that it may write, with all that it calls.
  std::vector<values::Reach> effects;
};

/// One function on each cycle of calls is shared. Until the expanded program fits its budget, the largest
/// functions that can be skipped are, and then the largest of those that are called from several places are
/// shared.
Inlining choose_inlining(const Program& program);

}  // namespace stratify::memory
