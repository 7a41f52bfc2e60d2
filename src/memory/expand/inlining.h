#pragma once

#include <vector>

#include "memory/expand/program.h"

namespace stratify::memory {

/// The functions that a call may enter, as far as they are known.
std::vector<FunctionId> callees_of(const ir::Call& call, const CallSite& site, const CallTargets& targets);

/// Whether the call may go to code outside the program.
bool may_leave_program(const ir::SourceProgram& source, const ir::Call& call);

/// Which functions become procedures of their own: one on each cycle of calls, and the largest of those that
/// are called from several places, until the expanded program fits its budget. All others are inlined.
std::vector<bool> choose_shared(const ir::SourceProgram& source, const CallTargets& targets);

}  // namespace stratify::memory
