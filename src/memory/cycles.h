#pragma once

#include <vector>

#include "ir/edges.h"

namespace stratify::memory {

/// A depth-first search from one root.
struct Search {
  std::vector<ir::Node> postorder;
  /// Every cycle that the root reaches passes through one of these nodes.
  std::vector<bool> closes_cycle;
};

/// Takes the edges of a node from first to last, so a recursion is cut at the function that is called first.
Search search_from(ir::Edges edges, ir::Node root);

/// Which nodes some root reaches, the roots included.
std::vector<bool> reachable_from(const ir::Edges& edges, const std::vector<ir::Node>& roots);

/// Which nodes lie on a cycle.
std::vector<bool> on_cycle(const ir::Edges& edges);

}  // namespace stratify::memory
