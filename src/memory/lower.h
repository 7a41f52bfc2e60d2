#pragma once

#include "effort/ledger.h"
#include "ir/numeric_program.h"
#include "values/findings.h"

namespace stratify::memory {

/// Turns calls, pointers and objects into procedures over numbers, so that every execution of `source` is one
/// of the result. Where pointers point, and which calls are made, comes from `findings`.
///
/// If `open` marks some checks, the result serves to prove only those, and builds on all that was found.
/// Without it the result stands for the whole program, and takes from the findings only what it needs to name
/// places.
ir::NumericProgram lower(const ir::SourceProgram& source, const values::Findings& findings,
                         const std::vector<bool>* open, effort::Ledger& ledger);

}  // namespace stratify::memory
