#pragma once

#include <clang/Frontend/CompilerInvocation.h>

#include <memory>

#include "frontend/input/commands.h"

namespace stratify::frontend {

/// Clang's settings for a command. Throws `InputError` if its flags are not valid.
std::shared_ptr<clang::CompilerInvocation> invocation_for(const Command& command);

/// If `text` is the output of `gcc -E`, lets Clang read it as GCC would.
void adapt_to_preprocessed(clang::CompilerInvocation& invocation, const std::string& path,
                           llvm::StringRef text);

/// GCC knows processors and options that Clang does not. Those flags are set aside as unsupported.
Command without_unknown_machine_flags(Command command);

}  // namespace stratify::frontend
