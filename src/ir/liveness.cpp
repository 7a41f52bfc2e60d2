#include "ir/liveness.h"

namespace stratify::ir {

void Liveness::use(BlockId block, VarId variable) {
  Events& events = events_[variable];
  if (events.definitions.empty() || events.definitions.back() != block) events.uses.push_back(block);
}

void Liveness::define(BlockId block, VarId variable) { events_[variable].definitions.push_back(block); }

std::vector<VarSet> Liveness::solve() const {
  std::vector<VarSet> live(predecessors_.size());
  std::vector<VarId> defines(predecessors_.size(), none);
  for (const auto& [variable, events] : events_) {
    for (const BlockId block : events.definitions) defines[block] = variable;
    std::vector<BlockId> pending = events.uses;
    while (!pending.empty()) {
      const BlockId block = pending.back();
      pending.pop_back();
      if (!live[block].empty() && live[block].back() == variable) continue;
      live[block].push_back(variable);
      for (const BlockId predecessor : predecessors_[block]) {
        if (defines[predecessor] != variable) pending.push_back(predecessor);
      }
    }
  }
  return live;
}

}  // namespace stratify::ir
