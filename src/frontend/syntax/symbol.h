#pragma once

#include <clang/AST/Decl.h>

#include "frontend/parse/unit.h"

namespace stratify::frontend {

/// A declaration with the unit that holds it.
template <typename Decl>
struct Symbol {
  const Unit* unit = nullptr;
  const Decl* decl = nullptr;

  explicit operator bool() const { return decl != nullptr; }
};

using FunctionSymbol = Symbol<clang::FunctionDecl>;
using VariableSymbol = Symbol<clang::VarDecl>;

/// The name that the linker sees, which `__asm__("name")` may change.
llvm::StringRef link_name(const clang::NamedDecl* decl);

/// The function or variable of this name at file scope, or null.
const clang::NamedDecl* lookup(const Unit& unit, llvm::StringRef name);

}  // namespace stratify::frontend
