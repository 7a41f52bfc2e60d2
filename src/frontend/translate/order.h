#pragma once

#include "frontend/translate/part.h"

namespace stratify::frontend {

/// Evaluates operands whose order C leaves open.
class EvaluationOrder : Part {
 public:
  using Part::Part;

  std::vector<Value> evaluate(llvm::ArrayRef<const clang::Expr*> operands,
                              llvm::function_ref<Value(std::size_t)> evaluate_operand);

  /// Checks that the store of an assignment is sequenced after the other stores to its place.
  void check_sequenced(const clang::BinaryOperator* assignment);

 private:
  using Lvalues = llvm::SmallVector<const clang::Expr*, 2>;

  void check_unsequenced(llvm::ArrayRef<const clang::Expr*> operands);
  /// Each of those that `code` assigns, once.
  Lvalues assigned_in(const clang::Stmt* code);
  void report_unsequenced(const clang::Expr* where, const clang::Expr* place);

  llvm::DenseMap<const clang::Stmt*, Lvalues> assigned_;
  /// How many copies of the current expression the orders of evaluation around it have made.
  std::size_t copies_ = 1;
};

}  // namespace stratify::frontend
