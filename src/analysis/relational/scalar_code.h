#pragma once

#include <unordered_map>

#include "analysis/intervals/interval_pass.h"
#include "analysis/relational/interface.h"
#include "ir/possibilities.h"

namespace stratify::analysis {

/// Asks how the values at a call, or at the exit, are related. Each is the condition of a check that has no
/// id and stops nothing.
struct Probe {
  ir::ProcedureId procedure;  ///< Whose interface the values are for.
  VarSet variables;
  std::vector<strata::Place> places;  ///< One after the other, for each of the variables.
};

/// A procedure as the relational domains see it: the same blocks, with only assignments, assumptions and
/// checks over integer variables. Tables, floats and calls are replaced by what the boxes and the contracts
/// say of them, and constants by their values. A check's id is its site; a check that cannot fail is left
/// out.
struct ScalarCode {
  strata::Code code;
  ir::Edges predecessors;
  std::unordered_map<SiteId, strata::Place> places;
  /// The sites that the boxes reach, with what the values of their conditions allow.
  std::vector<std::pair<SiteId, Possibilities>> reached;
  std::vector<Probe> calls;
  std::optional<Probe> exit;                      ///< Missing if it is not reached.
  std::unordered_map<VarId, Number> values_read;  ///< Of each variable, anywhere.
};

ScalarCode scalar_code(const Subject& subject, const ProgramBoxes& boxes,
                       const std::vector<Interface>& interfaces, const std::vector<Possibilities>& sites,
                       ir::ProcedureId procedure);

/// An expression that may have any of the values, and that reads no variable.
ir::Expr one_of(const Number& values, ir::Type type);

}  // namespace stratify::analysis
