#include "domains/polyhedra/coarse.h"
#include "domains/polyhedra/exact.h"
#include "domains/polyhedra/polyhedra.h"

namespace stratify::domains {

using namespace polyhedra;

Interval Polyhedra::bounds(const LinearExpr& expr) const {
  if (is_bottom() || parts_.blocks.empty()) return parts_.box.bounds(expr);
  return extent(parts_, expr).rounded_inwards();
}

/// Takes the constraint if it is an integer bound on a variable outside the blocks.
bool Polyhedra::narrow_box(const Constraint& constraint) {
  if (constraint.expr.terms().size() != 1) return false;
  const auto& [variable, coefficient] = constraint.expr.terms().front();
  if (parts_.block_of(variable)) return false;
  const Integer& constant = constraint.expr.constant();
  const Integer bound = coefficient == -1 ? constant : coefficient == 1 ? -constant : -constant / coefficient;
  if (bound * coefficient != -constant) return false;
  Interval range;
  if (constraint.is_equality || coefficient.sign() > 0) range.low = bound;
  if (constraint.is_equality || coefficient.sign() < 0) range.high = bound;
  parts_.narrow(variable, range);
  return true;
}

void Polyhedra::constrain(std::span<const Constraint> constraints, bool may_evict) {
  std::vector<Constraint> pending;
  std::vector<VarSet> groups;
  for (const Constraint& given : constraints) {
    if (is_bottom()) return;
    if (narrow_box(given)) continue;
    const Extent range = extent(parts_, given.expr);
    if (range.always(given.is_equality)) continue;
    if (range.never(given.is_equality)) {
      parts_ = Parts::bottom();
      return;
    }
    Constraint constraint{parts_.without_constants(given.expr), given.is_equality};
    if (narrow_box(constraint)) continue;
    merge_group(groups, parts_.related_to(constraint.expr.variables()));
    pending.push_back(std::move(constraint));
  }
  if (groups.size() == 1) return constrain_group(groups.front(), pending, may_evict);
  for (const VarSet& group : groups) {
    std::vector<Constraint> own;
    for (const Constraint& constraint : pending)
      if (contains(group, constraint.expr.terms().front().variable)) own.push_back(constraint);
    constrain_group(group, own, may_evict);
  }
}

void Polyhedra::constrain_group(const VarSet& set, std::span<const Constraint> constraints, bool may_evict) {
  if (is_bottom()) return;
  Work work(budget_);
  if (const auto added = exact::add(parts_, set, constraints, work)) {
    parts_.replace(set, *added);
  } else if (may_evict) {
    parts_.replace(set, coarse::add(parts_, set, constraints, budget_));
  } else {
    coarse::add_what_fits(parts_, {constraints.begin(), constraints.end()}, budget_);
  }
}

void Polyhedra::assign(VarId variable, const LinearExpr& expr) {
  if (is_bottom()) return;
  LinearExpr value = parts_.without_constants(expr);
  const bool is_invertible = !value.coefficient(variable).is_zero();
  if (is_invertible && !parts_.constrains(variable)) return;
  if (value.terms().size() == (is_invertible ? 1 : 0)) {
    if (!is_invertible) forget({variable});
    if (!parts_.block_of(variable)) return parts_.box.assign(variable, value);
  }
  VarSet set = parts_.related_to(value.variables());
  if (!contains(set, variable)) {
    forget({variable});  // Its old block need not join those of the operands.
    insert(set, variable);
  }
  Work work(budget_);
  if (const auto assigned = exact::assign(parts_, set, variable, value, work))
    return parts_.replace(set, *assigned);
  std::vector<Constraint> known;
  append_bounds(known, LinearExpr::of(variable), extent(parts_, value).rounded_outwards());
  forget({variable});
  add_all(known);
  if (!is_invertible) add(Constraint::zero(std::move(value) - LinearExpr::of(variable)));
}

void Polyhedra::forget(const VarSet& variables) {
  parts_.box.forget(variables);
  const auto is_touched = [&](const Shared<Block>& block) { return overlap(block->variables(), variables); };
  while (true) {
    const auto place = std::ranges::find_if(parts_.blocks, is_touched);
    if (place == parts_.blocks.end()) return;
    if (includes(variables, (*place)->variables())) {
      parts_.blocks.erase(place);
      continue;
    }
    // The copy keeps `set` alive while the block is replaced.
    // NOLINTNEXTLINE(performance-unnecessary-copy-initialization)
    const Shared<Block> block = *place;
    const VarSet& set = block->variables();
    Work work(budget_);
    const auto rest = exact::forget(parts_, set, variables, work);
    parts_.replace(set, rest ? *rest : coarse::forget(parts_, set, variables, budget_));
  }
}

}  // namespace stratify::domains
