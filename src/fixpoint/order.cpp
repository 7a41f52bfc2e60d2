#include "fixpoint/order.h"

#include <algorithm>
#include <ranges>

namespace stratify::fixpoint {

// Of the nodes that are left within a loop, the first in reverse postorder enters a component that no other
// leads to, and the component is those of them that reach it (Kosaraju).
Order::Order(const Edges& successors) : facts_(successors.size()), predecessors_(ir::reversed(successors)) {
  // A stack. The body of a loop is pushed again when its head is placed, and so comes next.
  std::vector<Node> pending = ir::reverse_postorder(successors, 0);
  std::ranges::reverse(pending);
  std::vector<std::uint32_t> postorder(size(), none);
  for (std::uint32_t index = 0; index < pending.size(); ++index) postorder[pending[index]] = index;
  for (std::vector<Node>& before : predecessors_)
    std::erase_if(before, [&](Node node) { return postorder[node] == none; });

  nodes_.reserve(pending.size());
  while (!pending.empty()) {
    const Node node = pending.back();
    pending.pop_back();
    if (is_reached(node)) continue;
    facts_[node].position = nodes_.size();
    nodes_.push_back(node);
    std::vector<Node> body = claim_body(node);
    facts_[node].end = nodes_.size() + body.size();
    facts_[node].height = !body.empty() || std::ranges::count(successors[node], node) > 0 ? 1 : 0;
    std::ranges::sort(body, {}, [&](Node member) { return postorder[member]; });
    pending.insert(pending.end(), body.begin(), body.end());
  }
  for (const Node node : std::views::reverse(nodes_)) {
    if (parent(node) != none) facts_[parent(node)].height = std::max(height(parent(node)), height(node) + 1);
  }
}

std::vector<Node> Order::claim_body(Node head) {
  std::vector<Node> body;
  const auto claim_sources = [&](Node node) {
    for (const Node source : predecessors_[node]) {
      if (position(source) != none || parent(source) != parent(head)) continue;
      facts_[source] = {.parent = head, .depth = depth(head) + 1};
      body.push_back(source);
    }
  };
  claim_sources(head);
  for (std::size_t done = 0; done < body.size();) claim_sources(body[done++]);
  return body;
}

}  // namespace stratify::fixpoint
