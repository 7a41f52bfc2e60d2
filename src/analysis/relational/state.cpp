#include "analysis/relational/state.h"

#include "domains/basics.h"

namespace stratify::analysis {

void State::forget(const VarSet& variables) {
  if (variables.empty()) return;
  relations.forget(variables);
  grid.forget(variables);
  for (const VarId variable : variables) {
    box.forget(variable);
    equations.forget(variable);
  }
}

bool leq(const State& a, const State& b) {
  return a.is_bottom() || (leq(a.box, b.box) && leq(a.grid, b.grid) && leq(a.relations, b.relations) &&
                           leq(a.equations, b.equations));
}

State join(const State& a, const State& b) {
  if (a.is_bottom() || b.is_bottom()) return a.is_bottom() ? b : a;
  return {join(a.relations, b.relations), join(a.box, b.box), join(a.grid, b.grid),
          join(a.equations, b.equations)};
}

State meet(const State& a, const State& b) {
  return {meet(a.relations, b.relations), meet(a.box, b.box), meet(a.grid, b.grid),
          meet(a.equations, b.equations)};
}

State widen(const State& a, const State& b) {
  return {widen(a.relations, b.relations), widen(a.box, b.box), b.grid, b.equations};
}

State project(State a, const VarSet& variables) {
  a.relations = project(std::move(a.relations), variables);
  a.box = project(std::move(a.box), variables);
  if (!a.grid.variables().empty()) a.grid = project(a.grid, variables);
  for (const VarId variable : set_difference(a.equations.variables(), variables))
    a.equations.forget(variable);
  return a;
}

bool is_plain(const Constraint& constraint) {
  constexpr unsigned most_bits = 20;
  const Integer content = constraint.expr.content();
  return constraint.is_equality ||
         std::ranges::all_of(constraint.expr.terms(), [&](const LinearExpr::Term& term) {
           return (term.coefficient / content).bit_width() <= most_bits;
         });
}

domains::Relations keep_plain(const domains::Relations& relations) {
  std::vector<Constraint> constraints = relations.constraints();
  if (std::erase_if(constraints, std::not_fn(is_plain)) == 0) return relations;
  domains::Relations result = relations.top();
  result.add_all(constraints);
  return result;
}

void append_modest_bounds(std::vector<Constraint>& constraints, const LinearExpr& expr,
                          const Interval& range) {
  constexpr unsigned most_bits = 24;
  const auto if_modest = [&](const std::optional<Integer>& bound) {
    return bound && (bound->bit_width() <= most_bits || range.is_point()) ? bound : std::nullopt;
  };
  domains::append_bounds(constraints, expr, {if_modest(range.low), if_modest(range.high)});
}

}  // namespace stratify::analysis
