#pragma once

#include "frontend/translate/part.h"

namespace stratify::frontend {

/// One use of an operator, with the syntax that its checks quote.
struct Operation {
  clang::BinaryOperatorKind kind;
  clang::QualType type;  ///< That it is computed in.
  const clang::Expr* whole;
  const clang::Expr* left;
  const clang::Expr* right;
};

/// Operators and conversions on values, with their checks.
class Arithmetic : Part {
 public:
  using Part::Part;

  using Operands = std::initializer_list<std::pair<const clang::Expr*, Value>>;

  Value operate(const Operation& operation, const Value& a, const Value& b);
  /// Arithmetic on the integer parts of a vector or complex number gives any value, so its checks cannot be
  /// proved.
  void check_parts(const Operation& operation);
  /// Brings a mathematical result into its type, by wrapping or by an overflow check.
  Value fit(const Operation& operation, const Value& result, Operands operands);
  /// GCC computes with a bit-field that is wider than `int` in the field's own width, and Clang in that of
  /// its type.
  Value in_either_width(const clang::Expr* whole, const Value& result);
  void check_divisor(const Operation& operation, const Value& divisor);
  void check_step(const clang::Expr* whole, const Value& pointer, const Value& index,
                  clang::QualType pointee);
  Value add_to_pointer(const Value& pointer, const Value& index, clang::QualType pointee);
  /// A conversion that the program makes, with its check.
  Value convert(const Value& operand, clang::QualType type, const clang::Expr* source);
  /// A conversion without a check.
  Value coerce(const Value& operand, ir::Type type);

 private:
  void check_same_object(const Operation& operation, const Value& a, const Value& b);
  Value compare(clang::BinaryOperatorKind kind, const Value& a, const Value& b);
  Value divide(const Operation& operation, const Value& a, const Value& b);
  Value shift(const Operation& operation, const Value& a, const Value& count);
  ir::Check overflow_check(const Operation& operation, Operands operands);
};

}  // namespace stratify::frontend
