#include "analysis/relational/reasoner.h"

#include "analysis/box/arithmetic.h"
#include "analysis/polynomial/relaxation.h"
#include "domains/basics.h"
#include "domains/simplex.h"

namespace stratify::analysis {
namespace {

constexpr VarId first_monomial = 0xF000'0000;

VarSet variables_of(const std::vector<Constraint>& constraints, VarSet variables) {
  for (const Constraint& constraint : constraints) {
    for (const LinearExpr::Term& term : constraint.expr.terms()) variables.push_back(term.variable);
  }
  normalize(variables);
  return variables;
}

bool is_nonlinear(const Equations& equations) {
  return std::ranges::any_of(equations.rules(), [](const Polynomial& rule) { return rule.degree() > 1; });
}

}  // namespace

Constraint at_least_zero_among(LinearExpr expr, const Number& values) {
  if (values.modulus() > 1) expr.add_constant(-values.residue());
  return tighten(Constraint::at_least_zero(std::move(expr)));
}

Number Reasoner::within(const Interval& known, const LinearExpr& expr, const State& state) const {
  Interval range = Interval::point(expr.constant());
  Integer modulus;
  Integer residue = expr.constant();
  for (const auto& [variable, coefficient] : expr.terms()) {
    const Box::Scalar* scalar = state.box.scalars().find(variable);
    if (scalar == nullptr) {
      range.add_multiple(type_of(variable).range(), coefficient);
      modulus = gcd(modulus, coefficient);
      continue;
    }
    const Number& term = scalar->value.number();
    range.add_multiple(term.range(), coefficient);
    modulus = gcd(modulus, term.modulus() * coefficient);
    residue += term.residue() * coefficient;
  }
  Number sum(meet(range, known), modulus, residue);
  if (state.grid.variables().empty()) return sum;
  const domains::Residue on_grid = state.grid.residue(expr);
  return meet(sum, {Interval::all(), on_grid.modulus, on_grid.remainder});
}

Number Reasoner::range(const LinearExpr& expr, const State& state) const {
  return expr.is_constant() ? expr.constant() : within(state.relations.bounds(expr), expr, state);
}

std::vector<Constraint> Reasoner::system(const State& state, VarSet variables) const {
  const bool has_products = is_nonlinear(state.equations);
  if (has_products) variables = set_union(variables, state.equations.variables());
  std::vector<Constraint> constraints = state.relations.constraints_around(variables);
  for (Constraint& constraint : constraints) {
    constraint = constraint.is_equality
                     ? tighten(constraint)
                     : at_least_zero_among(constraint.expr, within(Interval::all(), constraint.expr, state));
  }
  for (const VarId variable : variables_of(constraints, std::move(variables))) {
    const LinearExpr value = LinearExpr::of(variable);
    domains::append_bounds(constraints, value, range(value, state).range());
  }
  if (has_products) constraints = relax(constraints, state.equations, first_monomial);
  budget_.spend(40 * constraints.size());
  return constraints;
}

Number Reasoner::tight_range(const LinearExpr& expr, const State& state, const Interval& enough) const {
  Number first = range(expr, state);
  if (first.is_point() || leq(first.range(), enough)) return first;
  const VarSet variables = expr.variables();
  if (state.equations.rules().empty() && state.relations.constraints_around(variables).empty()) return first;
  return meet(first, Number(domains::bounds(system(state, variables), expr)));
}

bool Reasoner::is_empty(State state, const VarSet& variables) const {
  if (state.is_bottom()) return true;
  // Integrality: the grid learns every equality, and each variable's residue.
  const std::vector<Constraint> around = state.relations.constraints_around(variables);
  if (std::ranges::any_of(around, &Constraint::is_equality)) {
    for (const Constraint& constraint : around) {
      if (constraint.is_equality) state.grid.add(constraint.expr, 0);
    }
    for (const VarId variable : variables_of(around, variables)) {
      const Number values = state.box.get(variable, type_of(variable)).number();
      if (values.modulus() != 1)
        state.grid.add(LinearExpr::of(variable) - values.residue(), values.modulus());
    }
  }
  return state.is_bottom() || domains::is_infeasible(system(state, variables));
}

}  // namespace stratify::analysis
