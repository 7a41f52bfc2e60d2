#pragma once

#include "analysis/budget.h"
#include "analysis/intervals/interval_pass.h"
#include "analysis/possibilities.h"

namespace stratify::analysis {

/// Runs the whole program on boxes, keeping each iteration of a loop and each call apart for as long as the
/// budget lasts, and widening after that. Returns what each `open` site may do; the others are not judged.
/// May throw `Abandoned`.
std::vector<Possibilities> unroll(const Subject& subject, const ProgramBoxes& boxes,
                                  ProgramThresholds& thresholds, const std::vector<bool>& open,
                                  std::uint64_t steps, Limits& limits);

}  // namespace stratify::analysis
