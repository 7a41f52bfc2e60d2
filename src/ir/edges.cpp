#include "ir/edges.h"

#include <algorithm>
#include <ranges>
#include <utility>

namespace stratify::ir {

Edges reversed(const Edges& edges) {
  Edges result(edges.size());
  for (Node from = 0; from < edges.size(); ++from) {
    for (const Node to : edges[from]) {
      if (result[to].empty() || result[to].back() != from) result[to].push_back(from);
    }
  }
  return result;
}

void append_postorder(const Edges& edges, Node root, std::vector<bool>& seen, std::vector<Node>& order) {
  if (seen[root]) return;
  seen[root] = true;
  std::vector<std::pair<Node, std::size_t>> stack{{root, edges[root].size()}};
  while (!stack.empty()) {
    auto& [node, left] = stack.back();
    if (left == 0) {
      order.push_back(node);
      stack.pop_back();
    } else if (const Node next = edges[node][--left]; !seen[next]) {
      seen[next] = true;
      stack.emplace_back(next, edges[next].size());
    }
  }
}

std::vector<Node> reverse_postorder(const Edges& edges, Node root) {
  std::vector<Node> order;
  order.reserve(edges.size());
  std::vector<bool> seen(edges.size());
  append_postorder(edges, root, seen, order);
  std::ranges::reverse(order);
  return order;
}

std::vector<std::vector<Node>> components(const Edges& edges) {
  std::vector<Node> order;
  std::vector<bool> seen(edges.size());
  for (Node node = 0; node < edges.size(); ++node) append_postorder(edges, node, seen, order);

  const Edges back = reversed(edges);
  std::vector<std::vector<Node>> result;
  seen.assign(edges.size(), false);
  for (const Node node : std::views::reverse(order)) {
    if (seen[node]) continue;
    append_postorder(back, node, seen, result.emplace_back());
    std::ranges::reverse(result.back());
  }
  return result;
}

}  // namespace stratify::ir
