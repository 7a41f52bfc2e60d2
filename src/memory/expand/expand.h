#pragma once

#include "memory/expand/program.h"

namespace stratify::memory {

/// Inlines the calls that fit the budget, and turns each indirect call into guarded branches. See `lower`.
Program expand(const ir::SourceProgram& source, const values::Findings& findings,
               const std::vector<bool>* open, effort::Ledger& ledger);

}  // namespace stratify::memory
