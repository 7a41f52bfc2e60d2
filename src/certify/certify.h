#pragma once

#include <string>

#include "ir/numeric_program.h"
#include "ir/proof.h"
#include "ir/source_program.h"
#include "stratify/options.h"
#include "stratify/results.h"

/// Rechecks what the analysis claims, with no code from the domains or the fixpoint engine. Obligations speak
/// of the numeric program, and the replay of the source program.
namespace stratify::certify {

/// Confirms that the invariants are inductive, that calls meet their contracts, and that every `proved` and
/// `unreachable` verdict follows. After an interrupt or the time limit, what needs the solver is undecided.
Certificate check(const ir::SourceProgram& source, const ir::NumericProgram& numeric, const ir::Proof& proof,
                  const Options& options);

/// The same obligations as an SMT-LIB 2 script. Each `check-sat` that answers `unsat` confirms one.
std::string to_smt2(const ir::SourceProgram& source, const ir::NumericProgram& numeric,
                    const ir::Proof& proof);

}  // namespace stratify::certify
