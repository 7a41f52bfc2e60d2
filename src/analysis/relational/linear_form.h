#pragma once

#include <optional>

#include "ir/expr.h"
#include "numeric/linear.h"

namespace stratify::analysis {

/// Adds `factor` times the expression to `sum` if it is linear as it stands. Most are, and need no
/// `Linearizer`. Otherwise `sum` is of no use.
bool add_if_linear(const ir::Expr& expr, const Integer& factor, LinearExpr& sum);

/// The expression, if it is linear once its conversions are ignored. A guess at what matters, never a fact.
std::optional<LinearExpr> linear_guess(const ir::Expr& expr);

}  // namespace stratify::analysis
