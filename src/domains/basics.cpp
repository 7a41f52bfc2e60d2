#include "domains/basics.h"

namespace stratify::domains {

void append_bounds(std::vector<Constraint>& constraints, const LinearExpr& expr, const Interval& range) {
  if (range.is_point()) {
    constraints.push_back(Constraint::zero(expr - *range.low));
    return;
  }
  if (range.low) constraints.push_back(Constraint::at_least_zero(expr - *range.low));
  if (range.high) constraints.push_back(Constraint::at_least_zero(-expr + *range.high));
}

Interval divide_inwards(const Interval& range, const Integer& factor) {
  if (factor == 1) return range;
  const bool positive = factor.sign() > 0;
  Interval result;
  if (const auto& low = positive ? range.low : range.high) result.low = ceil_divide(*low, factor);
  if (const auto& high = positive ? range.high : range.low) result.high = floor_divide(*high, factor);
  return result;
}

std::vector<Constraint> connected_to(std::span<const Constraint> constraints, VarSet variables) {
  std::vector<Constraint> result;
  std::vector<bool> taken(constraints.size());
  const auto is_reached = [&](const LinearExpr::Term& term) { return contains(variables, term.variable); };
  for (bool grew = true; grew;) {
    grew = false;
    for (std::size_t i = 0; i < constraints.size(); ++i) {
      const auto& terms = constraints[i].expr.terms();
      if (taken[i]) continue;
      if (terms.empty() ? holds(constraints[i]) : std::none_of(terms.begin(), terms.end(), is_reached))
        continue;
      for (const auto& term : terms) insert(variables, term.variable);
      result.push_back(constraints[i]);
      taken[i] = grew = true;
    }
  }
  return result;
}

}  // namespace stratify::domains
