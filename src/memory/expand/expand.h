#pragma once

#include "memory/expand/program.h"

namespace stratify::memory {

/// Inlines the calls that fit the budget and turns each indirect call into guarded branches. The result
/// covers every execution once points-to finds no call target beyond `targets`.
Program expand(const ir::SourceProgram& source, const CallTargets& targets);

}  // namespace stratify::memory
