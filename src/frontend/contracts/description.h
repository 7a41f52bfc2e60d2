#pragma once

#include "frontend/interface.h"
#include "frontend/translate/linker.h"

namespace stratify::frontend {

Interface describe_entries(Linker& linker, const std::vector<FunctionSymbol>& entries);

}  // namespace stratify::frontend
