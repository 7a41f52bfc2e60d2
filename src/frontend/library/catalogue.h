#pragma once

#include <memory>

#include "frontend/syntax/symbol.h"

namespace stratify::frontend {

/// Finds the models of the C library by name. They are parsed when the first is needed.
class ModelCatalogue {
 public:
  /// The models are compiled for the same target as `user`.
  explicit ModelCatalogue(const Unit& user) : user_(user) {}

  FunctionSymbol function(llvm::StringRef name);
  /// The model for a function that the program does not define. There is none if the declaration has another
  /// shape: a program may use a name of the library for a function of its own.
  FunctionSymbol function_for(const clang::FunctionDecl* declaration);
  VariableSymbol variable(llvm::StringRef name);

 private:
  const clang::NamedDecl* find(llvm::StringRef name);

  const Unit& user_;
  std::unique_ptr<Unit> models_;
};

}  // namespace stratify::frontend
