#pragma once

#include "memory/encode/cells.h"
#include "memory/encode/strings.h"

namespace stratify::memory {

/// Emits the checks of the step, whose pointer has the given value, and returns the length that it finds.
Expr measure_string(const Encoding& in, const Cells& cells, const Strings& strings,
                    const ir::MeasureString& step, Value pointer);

}  // namespace stratify::memory
