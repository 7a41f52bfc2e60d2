#pragma once

#include "values/store/memory.h"
#include "values/store/names.h"

namespace stratify::values {

/// A byte with any value.
Value any_byte(OriginId origin);

/// A fixed object at the start of the program. `evaluate` gives the value of an initialiser, and `origin` is
/// blamed for contents that are not known.
Shared<Object> initial_object(const ir::Object& declared,
                              const std::function<Value(const ir::Expr&)>& evaluate, OriginId origin);

}  // namespace stratify::values
