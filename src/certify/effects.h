#pragma once

#include <vector>

#include "ir/numeric_program.h"

namespace stratify::certify {

/// The variables and tables that the procedure itself sets, leaving out what its callees write.
VarSet own_writes(const ir::Procedure& procedure);

/// By procedure, the unowned variables that a call of it may write.
std::vector<VarSet> shared_writes(const ir::NumericProgram& program);

}  // namespace stratify::certify
