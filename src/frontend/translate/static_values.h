#pragma once

#include "frontend/translate/linker.h"

namespace stratify::frontend {

/// The contents that `initializer` gives a static object of `type`; nothing if they are too many to keep.
std::optional<std::vector<ir::InitialValue>> static_values(Linker& linker, const Unit& unit,
                                                           clang::QualType type,
                                                           const clang::Expr* initializer);

}  // namespace stratify::frontend
