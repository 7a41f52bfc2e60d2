#include "domains/polyhedra/coarse.h"

#include <functional>
#include <tuple>

#include "domains/polyhedra/exact.h"

namespace stratify::domains::polyhedra::coarse {
namespace {

bool is_relation(const Constraint& constraint) { return constraint.expr.terms().size() > 1; }

/// Ranges come first, because they cost nothing until they are linked. Then come equalities, which add no
/// generator, and short constraints with small coefficients.
void sort_by_simplicity(std::vector<Constraint>& constraints) {
  const auto intricacy = [](const Constraint& constraint) {
    unsigned bits = 0;
    for (const auto& term : constraint.expr.terms()) bits += term.coefficient.bit_width();
    return std::make_tuple(!constraint.is_equality, bits, constraint.expr.terms().size(),
                           std::cref(constraint));
  };
  std::ranges::sort(constraints, std::less(), intricacy);
}

/// Adds each constraint that fits, in order.
Parts add_in_order(Parts parts, std::span<const Constraint> constraints, const Budget& budget) {
  Work work(budget);
  for (const auto& [given, is_equality] : constraints) {
    const Constraint constraint{parts.without_constants(given), is_equality};
    const Extent range = extent(parts, constraint.expr);
    if (range.never(is_equality)) return Parts::bottom();
    if (range.always(is_equality)) continue;
    const VarSet set = parts.related_to(constraint.expr.variables());
    Work own(budget);  // A plain bound is worth keeping even when the shared budget is spent.
    if (const auto added = exact::add(parts, set, {&constraint, 1}, set.size() == 1 ? own : work))
      parts.replace(set, *added);
    if (parts.is_bottom()) break;
  }
  return parts;
}

/// Blocks stay well under the limit, or the next operation would be over budget again.
Parts rebuild(std::span<const Constraint> constraints, Budget budget) {
  budget.rows = std::max(budget.rows / 4, 4U);
  return add_in_order({}, constraints, budget);
}

/// The constraints on the set, and the range of each of its variables, which outlives them.
std::vector<Constraint> facts(const Parts& parts, const VarSet& set) {
  std::vector<Constraint> result = parts.constraints_around(set);
  for (const VarId variable : set) {
    if (!parts.block_of(variable)) continue;
    const LinearExpr expr = LinearExpr::of(variable);
    append_bounds(result, expr, extent(parts, expr).rounded_outwards());
  }
  return result;
}

/// Bounds each term of the constraint by the range of the others.
void append_implied_ranges(std::vector<Constraint>& ranges, const Parts& parts,
                           const Constraint& constraint) {
  for (const auto& [variable, coefficient] : constraint.expr.terms()) {
    const LinearExpr term = LinearExpr::of(variable, coefficient);
    Interval allowed = extent(parts, term - constraint.expr).rounded_outwards();
    if (!constraint.is_equality) allowed.high.reset();
    append_bounds(ranges, term, allowed);
  }
}

}  // namespace

Parts add(const Parts& parts, const VarSet& set, std::span<const Constraint> constraints,
          const Budget& budget) {
  std::vector<Constraint> all = facts(parts, set);
  for (const Constraint& constraint : constraints) append_implied_ranges(all, parts, constraint);
  // A few constraints are a guard or an assignment, which the next statements rely on.
  const bool are_urgent = constraints.size() <= 2;
  if (!are_urgent) all.insert(all.end(), constraints.begin(), constraints.end());
  sort_by_simplicity(all);
  if (are_urgent) all.insert(std::ranges::find_if(all, is_relation), constraints.begin(), constraints.end());
  return rebuild(all, budget);
}

void add_what_fits(Parts& parts, std::vector<Constraint> constraints, const Budget& budget) {
  sort_by_simplicity(constraints);
  parts = add_in_order(std::move(parts), constraints, budget);
}

Parts forget(const Parts& parts, const VarSet& set, const VarSet& forgotten, const Budget& budget) {
  std::vector<Constraint> kept = facts(parts, set);
  std::erase_if(kept, [&](const Constraint& fact) { return overlap(fact.expr.variables(), forgotten); });
  sort_by_simplicity(kept);
  return rebuild(kept, budget);
}

Parts join(const Parts& a, const Parts& b, const VarSet& set, const Budget& budget) {
  std::vector<Constraint> moved;
  for (const auto& [own, other] : {std::pair(&a, &b), std::pair(&b, &a)}) {
    for (const auto& [expr, is_equality] : facts(*own, set)) {
      const Interval here = is_equality ? Interval::point(0) : Interval{0, std::nullopt};
      append_bounds(moved, expr, stratify::join(here, extent(*other, expr).rounded_outwards()));
    }
  }
  sort_by_simplicity(moved);
  return rebuild(moved, budget);
}

Parts widen(const Parts& a, const Parts& b, const VarSet& set, const Budget& budget) {
  std::vector<Constraint> stable;
  for (const auto& [expr, is_equality] : a.constraints_around(set)) {
    const Interval here = is_equality ? Interval::point(0) : Interval{0, std::nullopt};
    append_bounds(stable, expr, stratify::widen(here, extent(b, expr).rounded_outwards()));
  }
  sort_by_simplicity(stable);
  return rebuild(stable, budget);
}

}  // namespace stratify::domains::polyhedra::coarse
