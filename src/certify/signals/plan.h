#pragma once

#include <map>

#include "ir/numeric_program.h"

namespace stratify::certify::signals {

/// The order in which the blocks of a procedure run, its loops, and which paths to keep apart.
struct Plan {
  using Rank = std::uint32_t;

  struct Loop {
    std::vector<Rank> body;  ///< Sorted, so the head comes first.
    VarSet written;
    VarSet steering;  ///< The integers that it changes and that decide when it ends.
  };

  /// `callee_writes` is by procedure. Throws `GivenUp` if a jump leads into a loop.
  Plan(const ir::NumericProgram& program, ir::ProcedureId id, const std::vector<VarSet>& callee_writes);

  /// The selectors that may still be read before each statement of the block, and at its end.
  std::vector<VarSet> selectors_within(Rank at) const;
  const ir::Block<ir::Instruction>& block(Rank at) const { return graph.blocks[order[at]]; }

  const ir::Graph<ir::Instruction>& graph;
  std::vector<ir::BlockId> order;
  std::vector<Rank> rank;
  std::map<Rank, Loop> loops;  ///< By head.
  /// The integers that steer a loop or choose an element. Paths on which one is another constant stay apart.
  VarSet selectors;
  std::vector<VarSet> live_selectors;  ///< By block.
};

}  // namespace stratify::certify::signals
