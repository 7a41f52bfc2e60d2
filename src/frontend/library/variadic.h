#pragma once

#include "frontend/translate/part.h"

namespace stratify::frontend {

/// Further arguments, and the lists that reach them.
class Variadic : Part {
 public:
  using Part::Part;

  /// The address of an object that holds the further arguments of a call.
  ir::Expr pack(llvm::ArrayRef<Actual> arguments);
  /// Nothing unless `name` is `va_start`, `va_copy` or `va_end`.
  std::optional<Value> builtin(const clang::CallExpr* expr, llvm::StringRef name);
  void use_up_list(const Actual& list);
  Value next_argument(const clang::VAArgExpr* expr);

 private:
  ir::Expr list_address(const clang::Expr* list);
};

}  // namespace stratify::frontend
