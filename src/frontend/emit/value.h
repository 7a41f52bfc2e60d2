#pragma once

#include "ir/expr.h"

namespace stratify::frontend {

/// The value of a C expression. That of a struct, union, complex number or vector is its address.
struct Value {
  /// The integer zero, which also stands for `void`.
  Value() : Value(ir::Expr()) {}
  /// With the range that the expression's type, or its constant, gives.
  Value(ir::Expr value);
  Value(ir::Expr value, Interval bounds);

  ir::Expr expr;  ///< Deterministic, so that a check may repeat it.
  /// For an integer: bounds that follow from the types and from the checks already passed. They spare checks
  /// that cannot fail and conversions that change nothing.
  Interval range;
};

/// An arithmetic, shift or bit operator on mathematical integers.
Value compute(ir::Op op, const Value& a, const Value& b);

/// The integer of `type` that is congruent to `value`.
Value wrap(const Value& value, ir::Type type);

/// True unless `value` is zero or null.
ir::Expr truth(const ir::Expr& value);

ir::Expr zero_of(ir::Type type);

/// `low <= value && value <= high`
ir::Expr within(const ir::Expr& value, const Interval& range);

/// Whether the floating `value`, once truncated, is a value of the integer `type`.
ir::Expr truncates_into(const ir::Expr& value, ir::Type type);

ir::Expr advance(const ir::Expr& pointer, const ir::Expr& index, std::uint64_t scale);
ir::Expr offset_by(const ir::Expr& pointer, const Integer& bytes);

}  // namespace stratify::frontend
