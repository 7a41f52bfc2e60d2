#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "ir/edges.h"

namespace stratify::fixpoint {

using ir::Edges;
using ir::Node;

/// A weak topological order (Bourdoncle) of the nodes that node 0 reaches: a list in which each loop is a run
/// that starts with its head, and only edges to the head of an enclosing loop go backwards.
class Order {
 public:
  static constexpr std::uint32_t none = UINT32_MAX;

  explicit Order(const Edges& successors);

  std::span<const Node> nodes() const { return nodes_; }
  /// The number of nodes of the graph, reached or not.
  std::size_t size() const { return facts_.size(); }
  /// Those that are reached.
  const Edges& predecessors() const { return predecessors_; }

  bool is_reached(Node node) const { return position(node) != none; }
  std::uint32_t position(Node node) const { return facts_[node].position; }
  bool is_head(Node node) const { return facts_[node].height > 0; }
  /// The position just past the loop of a head, or past any other node.
  std::uint32_t end(Node node) const { return facts_[node].end; }
  /// The nodes of a loop, its head first.
  std::span<const Node> loop(Node head) const {
    return nodes().subspan(position(head), end(head) - position(head));
  }
  bool contains(Node head, Node node) const {
    return position(head) <= position(node) && position(node) < end(head);
  }
  /// The head of the innermost loop around a node, its own loop aside; or `none`.
  Node parent(Node node) const { return facts_[node].parent; }
  Node innermost_loop(Node node) const { return is_head(node) ? node : parent(node); }
  /// How many loops are around a node, its own aside.
  unsigned depth(Node node) const { return facts_[node].depth; }
  /// How deep loops nest from a head on: 1 for an innermost loop.
  unsigned height(Node head) const { return facts_[head].height; }

 private:
  struct Facts {
    std::uint32_t position = none;
    std::uint32_t end = none;
    Node parent = none;
    unsigned depth = 0;
    unsigned height = 0;
  };

  /// Makes a node the parent of the others of its component, and returns them.
  std::vector<Node> claim_body(Node head);

  std::vector<Node> nodes_;
  std::vector<Facts> facts_;
  Edges predecessors_;
};

}  // namespace stratify::fixpoint
