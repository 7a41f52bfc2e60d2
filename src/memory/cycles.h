#pragma once

#include <cstdint>
#include <vector>

namespace stratify::memory {

/// The successors of each node.
using Edges = std::vector<std::vector<std::uint32_t>>;

/// A depth-first search from one root.
struct Search {
  std::vector<std::uint32_t> postorder;
  /// Every cycle that the root reaches passes through one of these nodes.
  std::vector<bool> closes_cycle;
};

Search search_from(const Edges& edges, std::uint32_t root);

/// Which nodes some root reaches, the roots included.
std::vector<bool> reachable_from(const Edges& edges, std::vector<std::uint32_t> roots);

/// Which of the nodes that `root` reaches lie on a cycle.
std::vector<bool> on_cycle(const Edges& edges, std::uint32_t root);

template <typename Graph>
Edges edges_of(const Graph& graph) {
  Edges edges;
  edges.reserve(graph.blocks.size());
  for (const auto& block : graph.blocks) edges.push_back(block.successors);
  return edges;
}

}  // namespace stratify::memory
