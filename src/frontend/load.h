#pragma once

#include "ir/source_program.h"
#include "stratify/options.h"

namespace stratify::frontend {

/// Parses, links and translates the files of one program. Throws `InputError` if they are not valid C or are
/// past a limit of `frontend/limits.h`.
ir::SourceProgram load(const Input& input);

}  // namespace stratify::frontend
