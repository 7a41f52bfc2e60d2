#pragma once

#include <clang/Frontend/CompilerInvocation.h>

#include <string>

#include "frontend/input/commands.h"

namespace stratify::frontend {

/// Points the search for headers at the target's C library, if one is installed, and away from the host's.
void find_c_library(clang::CompilerInvocation& invocation, const Command& command);

/// What to install or pass, if the search has no C library; else empty.
std::string advice_on_c_library(const clang::CompilerInvocation& invocation, const Command& command);

}  // namespace stratify::frontend
