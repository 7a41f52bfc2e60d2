#include "analysis/strategy/features.h"

#include "analysis/relational/linear_form.h"
#include "fixpoint/order.h"
#include "ir/flow.h"

namespace stratify::analysis {
namespace {

bool has_product(const ir::Expr& expr) {
  const auto varies = [](const ir::Expr& operand) { return !ir::variables_of(operand).empty(); };
  if ((expr.op() == ir::Op::multiply || expr.op() == ir::Op::divide) && varies(expr[0]) && varies(expr[1]))
    return true;
  return std::ranges::any_of(expr.operands(), has_product);
}

}  // namespace

Features features_of(const strata::Slice& slice) {
  const fixpoint::Order order(ir::successors(slice.code));
  Features features;
  for (const ir::BlockId block : order.nodes()) {
    const bool is_in_loop = order.innermost_loop(block) != fixpoint::Order::none;
    features.has_loop = features.has_loop || is_in_loop;
    for (const ir::Instruction& instruction : slice.code.blocks[block].statements) {
      const ir::Expr expr = std::visit(ir::Overloaded{
                                           [](const ir::Assign& assign) { return assign.value; },
                                           [](const ir::Assume& assume) { return assume.condition; },
                                           [](const ir::Check& check) { return check.condition; },
                                           [](const auto&) { return ir::Expr(); },
                                       },
                                       instruction);
      features.has_product = features.has_product || has_product(expr);
      const auto* assign = std::get_if<ir::Assign>(&instruction);
      const std::optional<LinearExpr> sum =
          is_in_loop && assign != nullptr ? linear_guess(expr) : std::nullopt;
      if (!sum || sum->coefficient(assign->target) != 1) continue;
      const ir::BlockId outer = order.parent(order.innermost_loop(block));
      if (sum->terms().size() > 1 ||
          (outer != fixpoint::Order::none && contains(slice.live[outer], assign->target)))
        features.has_accumulator = true;
    }
  }
  return features;
}

}  // namespace stratify::analysis
