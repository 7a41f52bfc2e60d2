#pragma once

#include <vector>

#include "ir/liveness.h"
#include "memory/expand/program.h"

namespace stratify::memory {

/// The variables live at the start of each block.
std::vector<VarSet> live_variables(const Routine& routine);

/// Turns the variables live after `step` into those live before it.
void step_back(const Step& step, VarSet& live);

}  // namespace stratify::memory
