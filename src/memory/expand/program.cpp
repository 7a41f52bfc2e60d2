#include "memory/expand/program.h"

#include "memory/liveness.h"

namespace stratify::memory {

Expr Program::with_labels(const Expr& constant) const {
  return ir::rewrite(constant, [&](const Expr& node) {
    if (node.op() == Op::null) return Expr::object_address(null_label);
    if (node.op() == Op::object_address) return Expr::object_address(object_label(node.id()));
    if (node.op() == Op::function_address) return Expr::object_address(function_label(node.id()));
    return node;
  });
}

std::vector<VarId> uses_of(const Step& step) {
  std::vector<VarId> uses;
  for_each_expression(step, [&](const Expr& expr) { ir::collect_variables(expr, uses); });
  if (const auto* check = std::get_if<ir::CheckInitialized>(&step)) uses.push_back(check->variable);
  return uses;
}

std::vector<VarSet> live_variables(const Routine& routine) {
  Liveness liveness(routine.graph);
  for (BlockId block = 0; block < routine.graph.blocks.size(); ++block) {
    for (const Step& step : routine.graph.blocks[block].statements) {
      for (const VarId used : uses_of(step)) liveness.use(block, used);
      for_each_target(step, [&](VarId target) { liveness.define(block, target); });
      if (const auto* declare = std::get_if<ir::Declare>(&step)) liveness.define(block, declare->variable);
    }
    if (block == routine.graph.exit && routine.result != none) liveness.use(block, routine.result);
  }
  return liveness.solve();
}

void step_back(const Step& step, VarSet& live) {
  for_each_target(step, [&](VarId target) { erase(live, target); });
  if (const auto* declare = std::get_if<ir::Declare>(&step)) erase(live, declare->variable);
  for (const VarId used : uses_of(step)) insert(live, used);
}

}  // namespace stratify::memory
