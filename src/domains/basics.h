#pragma once

#include <span>
#include <vector>

#include "numeric/interval.h"
#include "numeric/linear.h"

namespace stratify::domains {

inline Constraint contradiction() { return Constraint::at_least_zero(LinearExpr(-1)); }

/// Whether a constraint with no variable holds.
inline bool holds(const Constraint& constant) {
  const int sign = constant.expr.constant().sign();
  return constant.is_equality ? sign == 0 : sign >= 0;
}

/// Appends the constraints that keep `expr` within `range`.
void append_bounds(std::vector<Constraint>& constraints, const LinearExpr& expr, const Interval& range);

/// The integers whose product with `factor`, which is not zero, is in `range`.
Interval divide_inwards(const Interval& range, const Integer& factor);

/// The constraints that are false, or bear on the variables directly or through other constraints.
std::vector<Constraint> connected_to(std::span<const Constraint> constraints, VarSet variables);

/// `project` for a domain that has `forget`.
template <typename D>
D forget_others(D value, const VarSet& kept) {
  value.forget(set_difference(value.variables(), kept));
  return value;
}

}  // namespace stratify::domains
