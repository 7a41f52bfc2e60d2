#pragma once

#include <map>
#include <vector>

#include "ir/edges.h"

namespace stratify::ir {

/// Live variables of any kind of graph. Each variable is followed backwards from its uses, so the cost is the
/// total size of the live ranges, however many variables there are.
class Liveness {
 public:
  template <typename Statement>
  explicit Liveness(const Graph<Statement>& graph) : predecessors_(predecessors(graph)) {}

  /// Report the events of each block together, in the order of execution.
  void use(BlockId block, VarId variable);
  void define(BlockId block, VarId variable);

  /// The variables live at the start of each block.
  std::vector<VarSet> solve() const;

 private:
  struct Events {
    std::vector<BlockId> uses;  ///< Those before any definition in their block.
    std::vector<BlockId> definitions;
  };

  Edges predecessors_;
  std::map<VarId, Events> events_;
};

template <typename Statement>
VarSet live_after(const Block<Statement>& block, const std::vector<VarSet>& live_in) {
  VarSet live;
  for (const BlockId successor : block.successors) live = set_union(live, live_in[successor]);
  return live;
}

}  // namespace stratify::ir
