#pragma once

#include <string>
#include <vector>

#include "frontend/syntax/symbols.h"

namespace stratify::frontend {

/// A variable in a named section whose initialiser names functions, for the loader or the hardware to call.
struct FunctionTable {
  std::string name;
  std::string section;
  std::vector<FunctionSymbol> functions;  ///< Those that the program defines.

  bool runs_before_main() const;
};

/// Whether start-up code leaves the variable as it finds it, as firmware does with `.noinit`.
bool survives_reset(const clang::VarDecl* variable);

std::vector<FunctionTable> function_tables(Symbols& symbols);

}  // namespace stratify::frontend
