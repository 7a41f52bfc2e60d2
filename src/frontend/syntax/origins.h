#pragma once

#include "frontend/syntax/walk.h"

namespace stratify::frontend {

/// The array, the pointer or the addressed variable that `pointer` is made from by arithmetic, or null.
const clang::VarDecl* base_variable(const clang::Expr* pointer);

}  // namespace stratify::frontend
