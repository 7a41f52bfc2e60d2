#pragma once

#include <vector>

#include "ir/liveness.h"
#include "memory/expand/program.h"

namespace stratify::memory {

/// The wanted variables that are live at the start of each block.
std::vector<VarSet> live_variables(const Routine& routine, const std::function<bool(VarId)>& is_wanted);

/// Turns the variables live after `step` into those live before it.
void step_back(const Step& step, VarSet& live);

}  // namespace stratify::memory
