#pragma once

#include "frontend/translate/arithmetic.h"
#include "frontend/translate/part.h"
#include "frontend/translate/place.h"

namespace stratify::frontend {

/// Translates expressions to values and conditions.
class Expressions : Part {
 public:
  using Part::Part;

  Value value(const clang::Expr* expr);
  /// Evaluates for the effects and checks alone.
  void discard(const clang::Expr* expr);
  /// Whether `expr` is being evaluated by `discard`.
  bool is_discarded(const clang::Expr* expr) const { return discarded_.contains(expr); }
  Condition test(const clang::Expr* expr);
  /// Nothing unless Clang can compute it.
  std::optional<Value> constant(const clang::Expr* expr);

 private:
  /// `value`, for what is not an lvalue.
  Value evaluate(const clang::Expr* expr);
  Condition test_connective(const clang::BinaryOperator* expr);
  Value choose(const clang::AbstractConditionalOperator* expr);
  Value cast(const clang::CastExpr* expr);
  Value reinterpret(const clang::CastExpr* expr);
  Value unary(const clang::UnaryOperator* expr);
  Value binary(const clang::BinaryOperator* expr);
  /// Stores `old OP operand`, as `+=` and `++` do.
  Value update(const Place& target, const Value& old, const Operation& operation, const Value& operand);
  Value increment(const clang::UnaryOperator* expr, bool yields_old_value);
  Value assignment(const clang::BinaryOperator* expr);
  void check_overlap(const clang::BinaryOperator* expr, const ir::Expr& target, const ir::Expr& source);
  /// Runs the operands of what is not modelled, and gives any value.
  Value approximate(const clang::Expr* expr);

  llvm::DenseSet<const clang::Expr*> discarded_;
  llvm::DenseMap<const clang::Expr*, Value> saved_;  ///< The shared operand of each `a ?: b`.
};

}  // namespace stratify::frontend
