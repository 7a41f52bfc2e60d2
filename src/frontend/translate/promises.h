#pragma once

#include "frontend/translate/part.h"

namespace stratify::frontend {

/// Checks what the declaration of a function promises and a compiler relies on: that it returns a value, and
/// its attributes. A promise is checked at each direct call, and also inside a function that a pointer may
/// reach.
class Promises : Part {
 public:
  using Part::Part;

  /// `callee` is null for a call through a pointer.
  void check_arguments(const clang::CallExpr* expr, const clang::FunctionDecl* callee,
                       const std::vector<Actual>& arguments);
  /// Whether the callee is declared `const` or `pure` and may not be. A compiler drops and merges such calls.
  bool may_be_dropped(const clang::CallExpr* expr, FunctionSymbol definition);
  /// After the call to `target`.
  void check_return(const clang::CallExpr* expr, const clang::FunctionDecl* callee, const ir::Expr& target);

  /// These two are for the function that is being translated.
  void check_entry(const std::vector<Value>& parameters);
  /// Without `source`, it leaves without a value.
  void check_exit(const clang::Expr* source, const Value& result);

 private:
  void check_value_returned(const clang::CallExpr* expr, const clang::FunctionDecl* callee,
                            const ir::Expr& target);
};

}  // namespace stratify::frontend
