#pragma once

#include <map>
#include <vector>

#include "memory/draft.h"
#include "memory/statements.h"

namespace stratify::memory {

/// The blocks that must keep their start, since results are read there, with the variables that are read.
using Anchors = std::map<BlockId, VarSet>;

Anchors anchors_of(const ir::NumericProgram& program, ProcedureId procedure);

/// The temporaries that are live at the start of each block.
std::vector<VarSet> live_temporaries(const Draft& draft, ProcedureId procedure);

/// Removes blocks that are empty or never reached, and joins straight runs of blocks.
void merge_blocks(ir::NumericProgram& program, ProcedureId procedure);

/// Where a block sets the very value that a later join branches on, sends it straight to its arm. What held
/// on each way in, such as the size of an allocation that did not fail, is then not lost in the join.
void thread_jumps(ir::NumericProgram& program, ProcedureId procedure);

/// Replaces variables by the constants, copies and short expressions that they are known to equal.
void propagate(Draft& draft, ProcedureId procedure);

/// Removes the writes that nothing needs.
void remove_dead_code(Draft& draft);

}  // namespace stratify::memory
