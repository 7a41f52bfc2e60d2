#pragma once

#include "memory/expand/program.h"

namespace stratify::memory {

/// Replaces each `Declare` and `CheckInitialized`. A variable that may be read before it is assigned gets an
/// indeterminate value and a flag; for any other the checks hold as they stand.
void resolve_declarations(Program& program, ProcedureId procedure);

}  // namespace stratify::memory
