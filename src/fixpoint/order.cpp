#include "fixpoint/order.h"

#include <algorithm>
#include <ranges>

namespace stratify::fixpoint {
namespace {

/// The components of the graph on `nodes`. `local` maps no node, before and after.
std::vector<std::vector<Node>> components_among(const Edges& successors, std::span<const Node> nodes,
                                                std::vector<Node>& local) {
  for (Node index = 0; index < nodes.size(); ++index) local[nodes[index]] = index;
  Edges edges(nodes.size());
  for (Node index = 0; index < nodes.size(); ++index) {
    for (const Node next : successors[nodes[index]]) {
      if (local[next] != Order::none) edges[index].push_back(local[next]);
    }
  }
  for (const Node node : nodes) local[node] = Order::none;
  std::vector<std::vector<Node>> result = ir::components(edges);
  for (std::vector<Node>& component : result) {
    std::ranges::sort(component);
    for (Node& node : component) node = nodes[node];
  }
  return result;
}

}  // namespace

Order::Order(const Edges& successors) : facts_(successors.size()), predecessors_(ir::reversed(successors)) {
  // In reverse postorder, the first node of a component is one by which it is entered.
  std::vector<Node> reached;
  std::vector<bool> seen(size());
  ir::append_postorder(successors, 0, seen, reached);
  std::ranges::reverse(reached);
  for (std::vector<Node>& before : predecessors_)
    std::erase_if(before, [&](Node node) { return !seen[node]; });

  std::vector<Node> local(size(), none);
  std::vector<std::vector<Node>> pending;
  const auto schedule = [&](std::span<const Node> nodes) {
    std::vector<std::vector<Node>> parts = components_among(successors, nodes, local);
    std::ranges::move(std::views::reverse(parts), std::back_inserter(pending));
  };
  schedule(reached);
  while (!pending.empty()) {
    const std::vector<Node> component = std::move(pending.back());
    pending.pop_back();
    const Node head = component.front();
    Facts& facts = facts_[head];
    facts.position = nodes_.size();
    facts.end = facts.position + component.size();
    nodes_.push_back(head);
    if (component.size() == 1 && std::ranges::count(successors[head], head) == 0) continue;
    facts.height = 1;
    const std::span<const Node> body = std::span(component).subspan(1);
    for (const Node node : body) facts_[node] = {.parent = head, .depth = facts.depth + 1};
    schedule(body);
  }
  for (const Node node : std::views::reverse(nodes_)) {
    if (parent(node) != none) facts_[parent(node)].height = std::max(height(parent(node)), height(node) + 1);
  }
}

}  // namespace stratify::fixpoint
