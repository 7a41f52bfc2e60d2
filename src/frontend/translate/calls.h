#pragma once

#include "frontend/translate/part.h"

namespace stratify::frontend {

/// Sorts calls by what they reach, and passes arguments and results.
class Calls : Part {
 public:
  using Part::Part;

  Value call(const clang::CallExpr* expr);
  /// A direct call, without what a kernel adds to it.
  Value call_plainly(const clang::CallExpr* expr);
  /// The same, with arguments that were evaluated, and without a model.
  Value call_with(const clang::CallExpr* expr, const std::vector<Actual>& arguments);
  /// With `callee`, the called expression is evaluated too, and stored there.
  std::vector<Actual> evaluate_arguments(const clang::CallExpr* expr, Value* callee = nullptr);
  /// Emits an `ir::Call`, with arguments that were evaluated.
  Value emit_call(const clang::CallExpr* expr, const clang::FunctionDecl* callee,
                  const std::vector<Actual>& arguments);
  void call_cleanup(const clang::VarDecl* variable);

 private:
  bool may_end_thread(const clang::CallExpr* expr);
  Value call_through_pointer(const clang::CallExpr* expr);
  /// The call reaches any one of the definitions.
  Value call_defined(const clang::CallExpr* expr, const std::vector<FunctionSymbol>& definitions,
                     const std::vector<Actual>& arguments);
  Value call_definition(const clang::CallExpr* expr, FunctionSymbol definition,
                        const std::vector<Actual>& arguments);
  Value call_undefined(const clang::CallExpr* expr);
  /// Completes and emits `call`. `callee` is null for a call through a pointer.
  Value pass(ir::Call call, const clang::CallExpr* expr, const clang::FunctionDecl* callee,
             const std::vector<Actual>& arguments);
};

}  // namespace stratify::frontend
