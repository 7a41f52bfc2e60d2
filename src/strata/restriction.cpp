#include "strata/restriction.h"

#include "ir/flow.h"

namespace stratify::strata {

Outside outside_of(const VarSet& stratum) {
  return [&stratum](const ir::Expr& read) {
    return contains(stratum, read.id()) ? std::nullopt : std::optional(ir::Expr::any(read.type()));
  };
}

ir::Instruction restrict_reads(const ir::Instruction& instruction, const Outside& outside) {
  const auto replace = [&](ir::Expr& expr) {
    expr = ir::rewrite(expr, [&](const ir::Expr& node) {
      const bool is_read = node.op() == ir::Op::variable || node.op() == ir::Op::read;
      return is_read ? outside(node).value_or(node) : node;
    });
  };
  ir::Instruction result = instruction;
  std::visit(ir::Overloaded{
                 [&](ir::Assign& assign) { replace(assign.value); },
                 [&](ir::Assume& assume) { replace(assume.condition); },
                 [&](ir::Check& check) { replace(check.condition); },
                 [&](ir::Write& write) {
                   replace(write.index);
                   replace(write.value);
                 },
                 [&](ir::Reset& reset) {
                   if (reset.value) replace(*reset.value);
                 },
                 [&](ir::Invoke& invoke) { std::ranges::for_each(invoke.arguments, replace); },
             },
             result);
  return result;
}

}  // namespace stratify::strata
