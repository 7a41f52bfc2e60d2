#pragma once

#include <functional>

#include "values/code/code.h"

namespace stratify::values {

/// Turns expressions into nodes, which last as long as `nodes`.
class NodeBuilder {
 public:
  NodeBuilder(std::deque<Node>& nodes, unsigned pointer_bytes, std::function<const Node&(VarId)> variable)
      : nodes_(nodes), pointer_bytes_(pointer_bytes), variable_(std::move(variable)) {}

  const Node* operator()(const ir::Expr& expr);

 private:
  const Node* range_test(const ir::Expr& expr);

  std::deque<Node>& nodes_;
  unsigned pointer_bytes_;
  std::function<const Node&(VarId)> variable_;
};

}  // namespace stratify::values
