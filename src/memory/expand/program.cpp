#include "memory/expand/program.h"

#include <algorithm>

namespace stratify::memory {

Expr Program::with_labels(const Expr& constant) const {
  return ir::rewrite(constant, [&](const Expr& node) {
    if (node.op() == Op::null) return Expr::object_address(null_label);
    if (node.op() == Op::object_address) return Expr::object_address(object_label(node.id()));
    if (node.op() == Op::function_address) return Expr::object_address(function_label(node.id()));
    return node;
  });
}

VarId Program::add_variable(Type type, ProcedureId procedure) {
  variables.push_back({nullptr, type, procedure});
  return static_cast<VarId>(variables.size() - 1);
}

bool Program::has_asynchronous_code() const {
  return std::ranges::any_of(routines, &Routine::is_asynchronous);
}

}  // namespace stratify::memory
