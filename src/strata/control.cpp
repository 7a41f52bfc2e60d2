#include "strata/control.h"

#include <algorithm>
#include <ranges>

namespace stratify::strata {
namespace {

/// The graph with a last node that all others reach: from where executions end, and from the head of each
/// endless loop.
ir::Edges with_sink(ir::Edges edges) {
  const auto sink = static_cast<ir::Node>(edges.size());
  for (std::vector<ir::Node>& component : ir::components(edges)) {
    const ir::Node head = component.front();
    std::ranges::sort(component);
    const auto is_inside = [&](ir::Node node) { return std::ranges::binary_search(component, node); };
    if (std::ranges::all_of(component,
                            [&](ir::Node node) { return std::ranges::all_of(edges[node], is_inside); }))
      edges[head].push_back(sink);
  }
  edges.emplace_back();
  return edges;
}

/// By the algorithm of Cooper, Harvey and Kennedy on the reversed graph.
std::vector<ir::Node> immediate_postdominators(const ir::Edges& edges) {
  const auto sink = static_cast<ir::Node>(edges.size() - 1);
  std::vector<ir::Node> order;
  std::vector<bool> seen(edges.size());
  ir::append_postorder(ir::reversed(edges), sink, seen, order);
  std::vector<std::size_t> rank(edges.size());
  for (std::size_t index = 0; index < order.size(); ++index) rank[order[index]] = index;

  constexpr ir::Node unknown = UINT32_MAX;
  std::vector<ir::Node> parent(edges.size(), unknown);
  parent[sink] = sink;
  const auto common = [&](ir::Node a, ir::Node b) {
    while (a != b) {
      ir::Node& lower = rank[a] < rank[b] ? a : b;
      lower = parent[lower];
    }
    return a;
  };
  for (bool changed = true; changed;) {
    changed = false;
    for (const ir::Node node : std::views::reverse(order) | std::views::drop(1)) {
      ir::Node best = unknown;
      for (const ir::Node next : edges[node]) {
        if (parent[next] != unknown) best = best == unknown ? next : common(best, next);
      }
      changed = changed || parent[node] != best;
      parent[node] = best;
    }
  }
  return parent;
}

}  // namespace

ir::Edges control_dependences(const ir::Edges& successors) {
  const std::vector<ir::Node> parent = immediate_postdominators(with_sink(successors));
  ir::Edges result(successors.size());
  for (ir::Node branch = 0; branch < successors.size(); ++branch) {
    for (ir::Node node : successors[branch]) {
      for (; node != parent[branch]; node = parent[node]) result[node].push_back(branch);
    }
  }
  return result;
}

}  // namespace stratify::strata
