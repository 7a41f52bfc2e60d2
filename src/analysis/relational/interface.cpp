#include "analysis/relational/interface.h"

namespace stratify::analysis {

std::vector<Interface> interfaces_of(const Subject& subject, std::size_t most_globals) {
  const auto relatable = [&](VarSet variables) {
    std::erase_if(variables, [&](VarId id) {
      const ir::Variable& variable = subject.program.variables[id];
      return !variable.type.is_integer() || variable.is_table || variable.is_label;
    });
    normalize(variables);
    return variables;
  };
  std::vector<Interface> result(subject.orders.size());
  for (ir::ProcedureId id = ir::NumericProgram::start + 1; id < result.size(); ++id) {
    const ir::Procedure& procedure = subject.program.procedures[id];
    VarSet unowned = relatable(subject.shared_variables[id]);
    result[id].lacks_globals = unowned.size() > most_globals;
    if (result[id].lacks_globals) unowned.clear();
    VarSet assigned;
    for (const auto& block : procedure.graph.blocks) {
      for (const ir::Instruction& instruction : block.statements) ir::collect_writes(instruction, assigned);
    }
    normalize(assigned);
    const VarSet parameters = relatable(procedure.parameters);
    result[id].inputs = set_union(parameters, unowned);
    result[id].outputs =
        set_union(set_union(relatable(procedure.results), unowned), set_difference(parameters, assigned));
  }
  return result;
}

std::optional<ir::Expr> as_condition(const Constraint& constraint,
                                     const std::function<std::optional<ir::Expr>(VarId)>& value) {
  ir::Expr sum = ir::Expr::constant(constraint.expr.constant());
  for (const auto& [variable, coefficient] : constraint.expr.terms()) {
    const std::optional<ir::Expr> term = value(variable);
    if (!term) return std::nullopt;
    sum = sum + ir::Expr::constant(coefficient) * *term;
  }
  return constraint.is_equality ? equal(sum, ir::Expr()) : less_equal(ir::Expr(), sum);
}

}  // namespace stratify::analysis
