#include "strata/control.h"

#include <algorithm>
#include <ranges>

namespace stratify::strata {
namespace {

/// The graph with a last node that all others reach: from where executions end, and from the head of each
/// endless loop.
Edges with_sink(Edges edges) {
  const auto sink = static_cast<Node>(edges.size());
  for (std::vector<Node>& component : components(edges)) {
    const Node head = component.front();
    std::ranges::sort(component);
    const auto is_inside = [&](Node node) { return std::ranges::binary_search(component, node); };
    if (std::ranges::all_of(component,
                            [&](Node node) { return std::ranges::all_of(edges[node], is_inside); }))
      edges[head].push_back(sink);
  }
  edges.emplace_back();
  return edges;
}

/// By the algorithm of Cooper, Harvey and Kennedy on the reversed graph.
std::vector<Node> immediate_postdominators(const Edges& edges) {
  const auto sink = static_cast<Node>(edges.size() - 1);
  std::vector<Node> order;
  std::vector<bool> seen(edges.size());
  append_postorder(reversed(edges), sink, seen, order);
  std::vector<std::size_t> rank(edges.size());
  for (std::size_t index = 0; index < order.size(); ++index) rank[order[index]] = index;

  constexpr Node unknown = UINT32_MAX;
  std::vector<Node> parent(edges.size(), unknown);
  parent[sink] = sink;
  const auto common = [&](Node a, Node b) {
    while (a != b) {
      Node& lower = rank[a] < rank[b] ? a : b;
      lower = parent[lower];
    }
    return a;
  };
  for (bool changed = true; changed;) {
    changed = false;
    for (const Node node : std::views::reverse(order) | std::views::drop(1)) {
      Node best = unknown;
      for (const Node next : edges[node]) {
        if (parent[next] != unknown) best = best == unknown ? next : common(best, next);
      }
      changed = changed || parent[node] != best;
      parent[node] = best;
    }
  }
  return parent;
}

}  // namespace

Edges control_dependences(const Edges& successors) {
  const std::vector<Node> parent = immediate_postdominators(with_sink(successors));
  Edges result(successors.size());
  for (Node branch = 0; branch < successors.size(); ++branch) {
    for (Node node : successors[branch]) {
      for (; node != parent[branch]; node = parent[node]) result[node].push_back(branch);
    }
  }
  return result;
}

}  // namespace stratify::strata
