#include "fixpoint/order.h"

#include <algorithm>
#include <ranges>

namespace stratify::fixpoint {

// Of the nodes that are left within a loop, the first in reverse postorder enters a component that no other
// leads to, and the component is those of them that reach it (Kosaraju).
Order::Order(const Edges& successors)
    : nodes_(ir::reverse_postorder(successors, 0)),
      facts_(successors.size()),
      predecessors_(ir::reversed(successors)) {
  std::vector<bool> is_listed(size());
  for (const Node node : nodes_) is_listed[node] = true;
  for (std::vector<Node>& before : predecessors_)
    std::erase_if(before, [&](Node node) { return !is_listed[node]; });

  for (std::uint32_t position = 0; position < nodes_.size(); ++position) {
    const Node node = nodes_[position];
    facts_[node].position = position;
    const std::size_t members = claim_body(node);
    facts_[node].end = position + 1 + members;
    facts_[node].height = members > 0 || std::ranges::count(successors[node], node) > 0 ? 1 : 0;
    gather_body(node);
  }
  for (const Node node : std::views::reverse(nodes_)) {
    if (parent(node) != none) facts_[parent(node)].height = std::max(height(parent(node)), height(node) + 1);
  }
}

std::size_t Order::claim_body(Node head) {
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
  return body.size();
}

void Order::gather_body(Node head) {
  std::vector<Node> passed;
  for (std::uint32_t to = position(head) + 1, from = to; to < end(head); ++from) {
    if (parent(nodes_[from]) == head) {
      nodes_[to++] = nodes_[from];
    } else {
      passed.push_back(nodes_[from]);
    }
  }
  std::ranges::copy(passed, nodes_.begin() + end(head));
}

}  // namespace stratify::fixpoint
