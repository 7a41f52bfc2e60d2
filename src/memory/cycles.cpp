#include "memory/cycles.h"

#include <algorithm>

namespace stratify::memory {

Search search_from(ir::Edges edges, ir::Node root) {
  for (std::vector<ir::Node>& successors : edges) std::ranges::reverse(successors);
  Search search{{}, std::vector<bool>(edges.size())};
  std::vector<bool> seen(edges.size());
  ir::append_postorder(edges, root, seen, search.postorder);
  std::vector<bool> is_finished(edges.size());
  for (const ir::Node node : search.postorder) {
    for (const ir::Node next : edges[node]) {
      if (!is_finished[next]) search.closes_cycle[next] = true;
    }
    is_finished[node] = true;
  }
  return search;
}

std::vector<bool> reachable_from(const ir::Edges& edges, const std::vector<ir::Node>& roots) {
  std::vector<bool> seen(edges.size());
  std::vector<ir::Node> order;
  for (const ir::Node root : roots) ir::append_postorder(edges, root, seen, order);
  return seen;
}

std::vector<bool> on_cycle(const ir::Edges& edges) {
  std::vector<bool> is_cyclic(edges.size());
  for (const std::vector<ir::Node>& component : ir::components(edges)) {
    for (const ir::Node node : component)
      is_cyclic[node] = component.size() > 1 || std::ranges::count(edges[node], node) != 0;
  }
  return is_cyclic;
}

}  // namespace stratify::memory
