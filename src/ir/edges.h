#pragma once

#include <cstdint>
#include <vector>

#include "ir/graph.h"

/// Directed graphs of any kind, as adjacency lists. Nothing here recurses.
namespace stratify::ir {

using Node = std::uint32_t;
/// For each node, the nodes that it has an edge to.
using Edges = std::vector<std::vector<Node>>;

/// Each list is in order and without repeats.
Edges reversed(const Edges& edges);

/// Extends `order` by the nodes that `root` reaches and that are not yet `seen`, each after all it reaches
/// except along a cycle.
void append_postorder(const Edges& edges, Node root, std::vector<bool>& seen, std::vector<Node>& order);

/// The nodes that `root` reaches, each before those it has edges to except along a cycle.
std::vector<Node> reverse_postorder(const Edges& edges, Node root);

/// The strongly connected components (Kosaraju), each before those it has edges to. Each starts with the node
/// by which a depth-first search from the lowest nodes enters it.
std::vector<std::vector<Node>> components(const Edges& edges);

template <typename Statement>
Edges successors(const Graph<Statement>& graph) {
  Edges edges;
  edges.reserve(graph.blocks.size());
  for (const Block<Statement>& block : graph.blocks) edges.push_back(block.successors);
  return edges;
}

template <typename Statement>
Edges predecessors(const Graph<Statement>& graph) {
  return reversed(successors(graph));
}

template <typename Statement>
std::vector<BlockId> reverse_postorder(const Graph<Statement>& graph) {
  return reverse_postorder(successors(graph), graph.entry);
}

}  // namespace stratify::ir
