#pragma once

#include <vector>

#include "ir/numeric_program.h"

namespace stratify::certify {

/// Appends the variables and tables that the instruction itself sets, leaving out what a callee writes.
void collect_targets(const ir::Instruction& instruction, std::vector<VarId>& found);

/// By procedure, the unowned variables that a call of it may write.
std::vector<VarSet> shared_writes(const ir::NumericProgram& program);

}  // namespace stratify::certify
