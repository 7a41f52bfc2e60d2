#pragma once

#include "analysis/signals/bounds.h"

namespace stratify::analysis::signals {

/// Finds the ranges of the wanted signals and of all that they depend on. Each strongly connected component
/// is a stratum, and is settled before those that it feeds.
void solve(const std::vector<Signal>& wanted, Ranges& ranges, Systems& systems, Bounds& bounds);

}  // namespace stratify::analysis::signals
