#pragma once

#include "library/verdicts.h"

namespace stratify {

/// Fills in the checks that the options ask for, with their causes and the budgets that ran out on the way to
/// them. The kinds that the options hide are listed under the assumptions.
void list_checks(const ir::SourceProgram& source, const Verdicts& verdicts, const values::Rounds& rounds,
                 const Options& options, Results& results);

/// The user's functions. `described` is empty, or holds what an analysis of the whole program says of each.
std::vector<FunctionResult> list_functions(const ir::SourceProgram& source, const Verdicts& verdicts,
                                           std::vector<FunctionResult> described);

/// The user's functions that never run.
std::vector<Unreached> list_unreached(const ir::SourceProgram& source, const values::Rounds& rounds);

/// Makes a proof claim the verdicts. Those that its invariants do not back are left to the checker's own
/// replay, unless their kind is hidden, so that no result states them.
void claim(const ir::SourceProgram& source, const Verdicts& verdicts, const Options& options,
           ir::Proof& proof);

}  // namespace stratify
