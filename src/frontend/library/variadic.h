#pragma once

#include "frontend/translate/part.h"

namespace stratify::frontend {

/// A variadic function's further arguments lie in slots of this size; a struct is there by its address.
inline constexpr unsigned variadic_slot_bytes = 64;

/// Further arguments, and the lists that reach them.
class Variadic : Part {
 public:
  using Part::Part;

  /// The address of slots that hold the arguments of a call, after the first `named`.
  ir::Expr pack(const clang::CallExpr* expr, llvm::ArrayRef<Actual> arguments, std::size_t named);
  /// Nothing unless `name` is `va_start`, `va_copy` or `va_end`.
  std::optional<Value> builtin(const clang::CallExpr* expr, llvm::StringRef name);
  /// Gives the slots that the list had left.
  ir::Expr use_up_list(const Actual& list);
  Value next_argument(const clang::VAArgExpr* expr);

 private:
  ir::Expr list_address(const clang::Expr* list);
};

}  // namespace stratify::frontend
