#pragma once

#include "memory/draft.h"

namespace stratify::memory {

/// Tidies a draft so that it reads like the source: guards speak of the user's variables, and nothing is left
/// that no check, loop head or named variable needs.
ir::NumericProgram simplify(Draft draft);

}  // namespace stratify::memory
