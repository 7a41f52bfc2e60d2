#pragma once

#include <vector>

#include "analysis/subject.h"
#include "domains/relations.h"

namespace stratify::analysis {

/// The linear part of a procedure's contract.
struct Interface {
  VarSet inputs;               ///< Parameters and unowned variables.
  VarSet outputs;              ///< Results, unowned variables, and the parameters that are never assigned.
  domains::Relations before;   ///< Over the inputs, at every call.
  domains::Relations after;    ///< Over the outputs, at every return.
  bool lacks_globals = false;  ///< It has too many unowned variables, and so lists none.
};

/// For each procedure, the variables of its interface, of which nothing is known yet.
std::vector<Interface> interfaces_of(const Subject& subject, std::size_t most_globals);

/// The constraint as a condition, with each variable replaced by its `value`; nothing if one has none.
std::optional<ir::Expr> as_condition(const Constraint& constraint,
                                     const std::function<std::optional<ir::Expr>(VarId)>& value);

}  // namespace stratify::analysis
