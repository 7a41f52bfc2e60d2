#pragma once

#include <llvm/ADT/DenseMap.h>

#include <string>
#include <vector>

#include "frontend/syntax/symbol.h"

namespace stratify::frontend {

/// The use of a form that is not supported.
struct Unsupported {
  Site site;
  std::string form;  ///< Such as "the attribute 'ifunc'".
};

/// Those in a function: in its declaration, its code, and the declarations and types that its code names.
std::vector<Unsupported> find_unsupported(FunctionSymbol function);

/// Those that may concern any code of the unit: what Clang dropped, and the attributes of its definitions.
std::vector<Unsupported> find_unsupported(const Unit& unit);

}  // namespace stratify::frontend
