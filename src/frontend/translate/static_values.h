#pragma once

#include "frontend/translate/linker.h"

namespace stratify::frontend {

/// The contents that `initializer` gives a static object of `type`.
std::vector<ir::InitialValue> static_values(Linker& linker, const Unit& unit, clang::QualType type,
                                            const clang::Expr* initializer);

}  // namespace stratify::frontend
