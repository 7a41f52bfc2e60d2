#pragma once

#include "frontend/translate/linker.h"

namespace stratify::frontend {

/// Adds the function that runs exit handlers and destructors, unless there are none.
ir::FunctionId add_exit_function(Linker& linker, const std::vector<FunctionSymbol>& entries);

/// Adds `SourceProgram::start`. The users of a library may also write its exported variables.
ir::FunctionId add_start_function(Linker& linker, const std::vector<FunctionSymbol>& entries,
                                  bool is_library);

}  // namespace stratify::frontend
