#include "analysis/relational/linear_form.h"

namespace stratify::analysis {

bool add_if_linear(const ir::Expr& expr, const Integer& factor, LinearExpr& sum) {
  switch (expr.op()) {
    case ir::Op::constant:
      sum.add_constant(expr.value() * factor);
      return true;
    case ir::Op::variable:
      sum.add_term(expr.id(), factor);
      return true;
    case ir::Op::negate:
      return add_if_linear(expr[0], -factor, sum);
    case ir::Op::add:
      return add_if_linear(expr[0], factor, sum) && add_if_linear(expr[1], factor, sum);
    case ir::Op::subtract:
      return add_if_linear(expr[0], factor, sum) && add_if_linear(expr[1], -factor, sum);
    case ir::Op::multiply:
      if (expr[0].is_integer_constant()) return add_if_linear(expr[1], factor * expr[0].value(), sum);
      return expr[1].is_integer_constant() && add_if_linear(expr[0], factor * expr[1].value(), sum);
    default:
      return false;
  }
}

std::optional<LinearExpr> linear_guess(const ir::Expr& expr) {
  const ir::Expr plain =
      ir::rewrite(expr, [](const ir::Expr& node) { return node.op() == ir::Op::convert ? node[0] : node; });
  LinearExpr sum;
  return add_if_linear(plain, 1, sum) ? std::optional(std::move(sum)) : std::nullopt;
}

}  // namespace stratify::analysis
