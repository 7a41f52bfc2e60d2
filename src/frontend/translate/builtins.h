#pragma once

#include "frontend/translate/part.h"

namespace stratify::frontend {

/// The builtins of the compiler that cannot be written as models.
class Builtins : Part {
 public:
  using Part::Part;

  /// Nothing if the call is left to the library.
  std::optional<Value> call(const clang::CallExpr* expr, llvm::StringRef name);

 private:
  std::optional<Value> choose_freely(const clang::CallExpr* expr, llvm::StringRef name);
  /// For a builtin that has no translation of its own.
  std::optional<Value> approximate(const clang::CallExpr* expr);
  /// ARM's `ldrex` and `strex`.
  Value access_exclusively(const clang::CallExpr* expr);
  Value add_with_carry(const clang::CallExpr* expr, ir::Op op);
  Value checked_arithmetic(const clang::CallExpr* expr, ir::Op op);
};

}  // namespace stratify::frontend
