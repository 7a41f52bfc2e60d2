#pragma once

#include "frontend/translate/part.h"

namespace stratify::frontend {

enum class AtomicUse { load, store, update };

/// The atomic operations of C11 and GCC.
class Atomics : Part {
 public:
  using Part::Part;

  Value evaluate(const clang::AtomicExpr* expr);
  /// `output` is the operand, if any, that points to where the old value is put.
  Value operate(const clang::Expr* expr, llvm::ArrayRef<const clang::Expr*> operands, AtomicUse use,
                const clang::Expr* output = nullptr);
};

}  // namespace stratify::frontend
