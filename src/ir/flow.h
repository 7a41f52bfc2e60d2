#pragma once

#include <algorithm>
#include <utility>
#include <vector>

#include "ir/numeric_program.h"

/// How control and data flow through a graph.
namespace stratify::ir {

/// Makes one visitor of several lambdas.
template <typename... Cases>
struct Overloaded : Cases... {
  using Cases::operator()...;
};
template <typename... Cases>
Overloaded(Cases...) -> Overloaded<Cases...>;

/// For each block, the blocks with an edge to it, in order and without repeats.
template <typename Statement>
std::vector<std::vector<BlockId>> predecessors(const Graph<Statement>& graph) {
  std::vector<std::vector<BlockId>> result(graph.blocks.size());
  for (BlockId block = 0; block < graph.blocks.size(); ++block) {
    for (const BlockId successor : graph.blocks[block].successors) {
      if (result[successor].empty() || result[successor].back() != block) result[successor].push_back(block);
    }
  }
  return result;
}

/// The blocks that the entry reaches, each before its successors except along a cycle.
template <typename Statement>
std::vector<BlockId> reverse_postorder(const Graph<Statement>& graph) {
  std::vector<BlockId> order;
  std::vector<bool> seen(graph.blocks.size());
  std::vector<std::pair<BlockId, std::size_t>> stack{{graph.entry, 0}};
  seen[graph.entry] = true;
  while (!stack.empty()) {
    auto& [block, done] = stack.back();
    const std::vector<BlockId>& successors = graph.blocks[block].successors;
    if (done == successors.size()) {
      order.push_back(block);
      stack.pop_back();
    } else if (const BlockId next = successors[successors.size() - ++done]; !seen[next]) {
      seen[next] = true;
      stack.emplace_back(next, 0);
    }
  }
  std::reverse(order.begin(), order.end());
  return order;
}

/// Appends the variables and tables in the instruction's expressions, with repeats. The values that a check
/// only shows are left out, and so is what a callee reads.
void collect_reads(const Instruction& instruction, std::vector<VarId>& found);

/// Appends the variables and tables that the instruction itself may change.
void collect_writes(const Instruction& instruction, std::vector<VarId>& found);

/// Whether what the instruction writes keeps nothing of its earlier value.
bool overwrites(const Instruction& instruction);

/// The unowned variables that a procedure, with all that it calls, may read and write.
struct Footprint {
  VarSet reads;
  VarSet writes;
};

std::vector<Footprint> footprints(const NumericProgram& program);

/// For each block, the variables whose value at its start may be read later. A call reads the footprint of
/// its callee, and `read_at` lists further reads at the start of blocks.
std::vector<VarSet> live_variables(const Graph<Instruction>& graph, const std::vector<Footprint>& callees,
                                   const std::vector<std::pair<BlockId, VarSet>>& read_at);

}  // namespace stratify::ir
