#pragma once

#include <functional>

#include "ir/edges.h"
#include "ir/numeric_program.h"
#include "stratify/options.h"

namespace stratify::strata {

using Code = ir::Graph<ir::Instruction>;

/// Which variables flow into which. Node `n` stands for `variables[n]`; further nodes stand for branches and
/// only pass dependencies on.
struct DependencyGraph {
  VarSet variables;
  ir::Edges sources;  ///< For each node, those that flow into it.

  ir::Node node_of(VarId variable) const;
  /// The variables that flow into `variable` directly, or only through variables that are not `shown`.
  VarSet nearest_sources(VarId variable, const std::function<bool(VarId)>& shown) const;
  /// The given variables and all that they depend on.
  VarSet closure(const VarSet& start) const;
};

/// `data` follows assignments. `control` also follows the guards that decide whether an assignment runs.
DependencyGraph dependency_graph(const Code& code, Dependencies relation);

}  // namespace stratify::strata
