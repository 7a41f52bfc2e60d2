#pragma once

#include <optional>
#include <vector>

#include "ir/expr.h"

namespace stratify::ir {

/// A simpler expression with exactly the values of `op` on `operands`, if a local rule gives one.
std::optional<Expr> fold(Op op, const std::vector<Expr>& operands);
std::optional<Expr> fold_conversion(const Expr& operand, Type type);

/// A binary integer operator on two values; nothing where the operator gives any value.
std::optional<Integer> apply(Op op, const Integer& a, const Integer& b);

}  // namespace stratify::ir
