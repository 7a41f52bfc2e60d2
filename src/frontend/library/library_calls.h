#pragma once

#include "frontend/library/expansion.h"
#include "frontend/translate/scopes.h"

namespace stratify::frontend {

/// Decides what happens at a call to a function that has no body in the program.
class LibraryCalls : Part {
 public:
  using Part::Part;

  Value call(const clang::CallExpr* expr);
  /// A model's call to another model, or to a primitive.
  Value call_from_model(const clang::CallExpr* expr);
  /// For a function that `name` designates other than to call it.
  void check_address_taken(const clang::DeclRefExpr* name);
  /// Checks that `setjmp` filled the buffer, in a function that is still running.
  void check_jump_buffer(const ir::Expr& buffer, const clang::Expr* source);
  /// At the end of a scope, what the calls to `setjmp` within it stored is no longer good.
  void end_jump_buffers(Scopes::Id scope = Scopes::outermost);

 private:
  bool can_inline(const clang::CallExpr* expr, FunctionSymbol model) const;
  Value call_model(const clang::CallExpr* expr, FunctionSymbol model);
  /// Records what stands for the call, so that a choice in it can be traced.
  void mark(const clang::CallExpr* expr, std::string name, llvm::ArrayRef<Actual> arguments,
            ir::Inlined::Point begin, const Value& result);
  std::optional<InnerArray> inner_array(const Actual& argument) const;
  void raise_unsupported(const clang::Expr* use, const clang::FunctionDecl* function);
  void run_exit_handlers_for(const clang::FunctionDecl* callee, const Position& position);
  Value set_jump(const clang::CallExpr* expr);

  std::vector<std::pair<ir::Expr, Scopes::Id>> jump_records_;  ///< Each with the scope of its `setjmp`.
};

}  // namespace stratify::frontend
