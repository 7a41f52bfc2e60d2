#pragma once

#include "frontend/translate/part.h"

namespace stratify::frontend {

/// Evaluates operands whose order C leaves open.
class EvaluationOrder : Part {
 public:
  using Part::Part;

  std::vector<Value> evaluate(llvm::ArrayRef<const clang::Expr*> operands,
                              llvm::function_ref<Value(std::size_t)> evaluate_operand);

 private:
  /// How many copies of the current expression the orders of evaluation around it have made.
  std::size_t copies_ = 1;
};

}  // namespace stratify::frontend
