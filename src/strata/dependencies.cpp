#include "strata/dependencies.h"

#include <unordered_set>

#include "ir/flow.h"
#include "strata/control.h"

namespace stratify::strata {
namespace {

/// Gives each block a node that depends on the guards of the arms it chooses between and on the branches that
/// lead to it, and makes each assignment depend on the nodes of the branches that decide it.
void add_control(const Code& code, DependencyGraph& graph) {
  const ir::Edges deciders = control_dependences(ir::successors(code));
  const auto first = static_cast<ir::Node>(graph.variables.size());
  graph.sources.resize(first + code.blocks.size());
  for (ir::BlockId block = 0; block < code.blocks.size(); ++block) {
    std::vector<VarId> tested;
    for (const ir::BlockId arm : code.blocks[block].successors) {
      for (const ir::Instruction& instruction : code.blocks[arm].statements) {
        if (!std::holds_alternative<ir::Assume>(instruction)) break;
        ir::collect_reads(instruction, tested);
      }
    }
    for (const VarId variable : tested) graph.sources[first + block].push_back(graph.node_of(variable));

    std::vector<VarId> written;
    for (const ir::Instruction& instruction : code.blocks[block].statements)
      ir::collect_writes(instruction, written);
    for (const ir::Node branch : deciders[block]) {
      graph.sources[first + block].push_back(first + branch);
      for (const VarId variable : written) graph.sources[graph.node_of(variable)].push_back(first + branch);
    }
  }
}

/// The variables met when going back from `pending`, never past one that `stops`.
VarSet search(const DependencyGraph& graph, std::vector<ir::Node> pending,
              const std::function<bool(VarId)>& stops) {
  std::unordered_set<ir::Node> seen;
  VarSet found;
  while (!pending.empty()) {
    const ir::Node node = pending.back();
    pending.pop_back();
    if (!seen.insert(node).second) continue;
    if (node < graph.variables.size()) {
      found.push_back(graph.variables[node]);
      if (stops(found.back())) continue;
    }
    pending.insert(pending.end(), graph.sources[node].begin(), graph.sources[node].end());
  }
  normalize(found);
  return found;
}

}  // namespace

ir::Node DependencyGraph::node_of(VarId variable) const {
  return static_cast<ir::Node>(std::ranges::lower_bound(variables, variable) - variables.begin());
}

VarSet DependencyGraph::nearest_sources(VarId variable, const std::function<bool(VarId)>& shown) const {
  VarSet found = search(*this, sources[node_of(variable)], shown);
  std::erase_if(found, std::not_fn(shown));
  return found;
}

VarSet DependencyGraph::closure(const VarSet& start) const {
  std::vector<ir::Node> nodes;
  for (const VarId variable : set_intersection(start, variables)) nodes.push_back(node_of(variable));
  return search(*this, std::move(nodes), [](VarId) { return false; });
}

DependencyGraph dependency_graph(const Code& code, Dependencies relation) {
  DependencyGraph graph;
  for (const auto& block : code.blocks) {
    for (const ir::Instruction& instruction : block.statements) {
      ir::collect_reads(instruction, graph.variables);
      ir::collect_writes(instruction, graph.variables);
    }
  }
  normalize(graph.variables);
  graph.sources.resize(graph.variables.size());

  std::vector<VarId> reads;
  std::vector<VarId> writes;
  for (const auto& block : code.blocks) {
    for (const ir::Instruction& instruction : block.statements) {
      reads.clear();
      writes.clear();
      ir::collect_reads(instruction, reads);
      ir::collect_writes(instruction, writes);
      for (const VarId target : writes) {
        for (const VarId source : reads)
          graph.sources[graph.node_of(target)].push_back(graph.node_of(source));
      }
    }
  }
  if (relation == Dependencies::control) add_control(code, graph);
  for (std::vector<ir::Node>& sources : graph.sources) normalize(sources);
  return graph;
}

}  // namespace stratify::strata
