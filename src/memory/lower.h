#pragma once

#include "ir/numeric_program.h"
#include "ir/source_program.h"

namespace stratify::memory {

/// Turns calls, pointers and objects into procedures over numbers. Every execution of `source` is one of the
/// result.
ir::NumericProgram lower(const ir::SourceProgram& source);

}  // namespace stratify::memory
