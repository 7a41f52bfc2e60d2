#include "memory/expand/live_variables.h"

namespace stratify::memory {
namespace {

std::vector<VarId> uses_of(const Step& step) {
  if (const auto* check = std::get_if<ir::CheckInitialized>(&step)) return {check->variable};
  return reads_of(step);
}

}  // namespace

std::vector<VarSet> live_variables(const Routine& routine, const std::function<bool(VarId)>& is_wanted) {
  ir::Liveness liveness(routine.graph);
  for (BlockId block = 0; block < routine.graph.blocks.size(); ++block) {
    for (const Step& step : routine.graph.blocks[block].statements) {
      for (const VarId used : uses_of(step)) {
        if (is_wanted(used)) liveness.use(block, used);
      }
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
