#pragma once

#include "frontend/translate/part.h"
#include "frontend/translate/place.h"

namespace stratify::frontend {

/// Creates and initialises what a block declares, and knows where each local lives.
class Locals : Part {
 public:
  using Part::Part;

  void declare(const clang::Decl* decl);
  Place create_local(const clang::VarDecl* variable);
  /// Without `variable`, it is a compound literal.
  Place create_object(clang::QualType type, const clang::VarDecl* variable);
  void initialize(const Place& place, const clang::Expr* initializer);

  /// Makes the name stand for a place that exists.
  void bind(const clang::VarDecl* variable, Place place) { locals_[variable] = std::move(place); }
  /// Null unless it was declared or bound.
  const Place* find(const clang::VarDecl* variable) const {
    const auto found = locals_.find(variable);
    return found != locals_.end() ? &found->second : nullptr;
  }

 private:
  Value evaluate_part(const clang::Expr* expr, llvm::DenseMap<const clang::Expr*, Value>& with_effects);

  llvm::DenseMap<const clang::VarDecl*, Place> locals_;
};

}  // namespace stratify::frontend
