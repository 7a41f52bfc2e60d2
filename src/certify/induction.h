#pragma once

#include <functional>
#include <set>

#include "ir/proof.h"
#include "ir/source_program.h"

namespace stratify::certify {

/// Takes the invariants of the proof as true and its lemmas as guesses. Drops guesses until the rest follow
/// from each other (Flanagan and Leino, "Houdini"), and returns those of the checks that then pass. `spend`
/// is told of the solver's work, and may throw; the lemmas are then of no use.
std::set<const ir::Check*> keep_inductive(const ir::SourceProgram& source, const ir::NumericProgram& program,
                                          ir::Proof& proof, std::set<const ir::Check*> checks,
                                          const std::function<void(std::uint64_t)>& spend);

}  // namespace stratify::certify
