#pragma once

#include "frontend/translate/linker.h"

namespace stratify::frontend {

/// The contents that `initializer` gives a static object of `type`; nothing if they are too many to keep.
std::optional<std::vector<ir::InitialValue>> static_values(Linker& linker, const Unit& unit,
                                                           clang::QualType type,
                                                           const clang::Expr* initializer);

/// The value of a scalar constant, or `any`.
ir::Expr static_value(Linker& linker, const Unit& unit, const clang::Expr* constant);

}  // namespace stratify::frontend
