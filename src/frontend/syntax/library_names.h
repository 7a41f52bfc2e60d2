#pragma once

#include <clang/AST/Decl.h>

/// Tells a function of the C library from a program's own function of the same name.
namespace stratify::frontend {

/// Whether the declaration comes from the library's headers, even if they were preprocessed, or is left to
/// the compiler.
bool is_declared_as_library(const clang::FunctionDecl* declaration);

/// Whether no program may give the name to a function of its own.
bool is_reserved_for_library(llvm::StringRef name);

/// Whether the two take pointers, and pointers to characters, in the same places.
bool takes_same_kinds(const clang::FunctionDecl* declaration, const clang::FunctionDecl* model);

}  // namespace stratify::frontend
