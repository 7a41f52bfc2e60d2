#pragma once

#include <clang/Frontend/CompilerInvocation.h>

#include <memory>

#include "frontend/input/commands.h"

namespace stratify::frontend {

/// Clang's settings for a command. Throws `InputError` if its flags are not valid.
std::shared_ptr<clang::CompilerInvocation> invocation_for(const Command& command);

/// GCC knows processors and options that Clang does not. Those flags are set aside as unsupported.
Command without_unknown_machine_flags(Command command);

}  // namespace stratify::frontend
