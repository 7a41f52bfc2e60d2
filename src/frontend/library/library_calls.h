#pragma once

#include "frontend/translate/part.h"

namespace stratify::frontend {

/// Decides what happens at a call to a function that has no body in the program.
class LibraryCalls : Part {
 public:
  using Part::Part;

  Value call(const clang::CallExpr* expr);
  /// A model's call to another model, or to a primitive.
  Value call_from_model(const clang::CallExpr* expr);

 private:
  bool can_inline(const clang::CallExpr* expr, FunctionSymbol model) const;
  Value call_model(const clang::CallExpr* expr, FunctionSymbol model);
  void run_exit_handlers_for(const clang::FunctionDecl* callee, const Position& position);
  Value set_jump(const clang::CallExpr* expr);
};

}  // namespace stratify::frontend
