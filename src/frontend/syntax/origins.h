#pragma once

#include <llvm/ADT/DenseMap.h>

#include "frontend/syntax/facts.h"

namespace stratify::frontend {

/// Tells from the syntax of a function that two pointers are made from one, and so point into one object even
/// if nothing is known of that object.
class Origins {
 public:
  Origins(const clang::FunctionDecl* function, const BodyFacts& facts);

  /// The variable that `pointer` is always made from by arithmetic, or null.
  const clang::VarDecl* of(const clang::Expr* pointer) const;

 private:
  const clang::VarDecl* root_of(const clang::VarDecl* variable) const;
  /// Whether the variable points into one object for as long as `dependent` is in scope.
  bool is_steady(const clang::VarDecl* variable, const clang::VarDecl* dependent) const;
  void read(const clang::Stmt* node, bool is_repeated);

  struct Sources {
    /// What it is assigned from, apart from itself; null for anything but a variable.
    std::vector<const clang::VarDecl*> variables;
    bool is_reassigned = false;  ///< One of those assignments may run twice in its lifetime.
  };

  const BodyFacts& facts_;
  llvm::DenseMap<const clang::VarDecl*, Sources> sources_;
  mutable llvm::DenseMap<const clang::VarDecl*, const clang::VarDecl*> roots_;
};

/// The array, the pointer or the addressed variable that `pointer` is made from by arithmetic, or null.
const clang::VarDecl* base_variable(const clang::Expr* pointer);

}  // namespace stratify::frontend
