#pragma once

#include <cstdint>
#include <vector>

namespace stratify::strata {

using Node = std::uint32_t;
/// For each node, the nodes that it has an edge to.
using Edges = std::vector<std::vector<Node>>;

Edges reversed(const Edges& edges);

/// Extends `order` by the nodes that `root` reaches and that are not yet `seen`, each after all it reaches
/// except along a cycle.
void append_postorder(const Edges& edges, Node root, std::vector<bool>& seen, std::vector<Node>& order);

/// The strongly connected components (Kosaraju), each before those it has edges to. Each starts with the node
/// by which a depth-first search from the lowest nodes enters it.
std::vector<std::vector<Node>> components(const Edges& edges);

}  // namespace stratify::strata
