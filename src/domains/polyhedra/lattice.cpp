#include "domains/polyhedra/coarse.h"
#include "domains/polyhedra/exact.h"
#include "domains/polyhedra/polyhedra.h"

namespace stratify::domains {

using namespace polyhedra;

namespace {

bool is_within(const Parts& parts, const Block& block) {
  if (parts.has(block)) return true;
  const Block* counterpart = parts.block_of(block.variables().front());
  if (counterpart && counterpart->variables() == block.variables()) return block.contains(*counterpart);
  std::vector<Constraint> required;
  block.append_constraints(required);
  return std::ranges::all_of(required, [&](const Constraint& constraint) {
    return extent(parts, constraint.expr).always(constraint.is_equality);
  });
}

bool is_within(const Parts& parts, const Intervals::Entry& entry) {
  if (const Interval* range = parts.box.find(entry.variable)) return leq(*range, entry.range);
  return parts.block_of(entry.variable) &&
         leq(extent(parts, LinearExpr::of(entry.variable)).rounded_outwards(), entry.range);
}

/// The variables of the groups that `a` constrains and `b` does not.
VarSet only_in(const Parts& a, const Parts& b, const std::vector<VarSet>& groups) {
  VarSet result;
  for (const VarSet& group : groups)
    for (const VarId variable : group)
      if (!b.constrains(variable) && a.constrains(variable)) insert(result, variable);
  return result;
}

/// The most vertices that either side has on a group.
std::size_t vertex_count(const Parts& a, const Parts& b, const VarSet& group) {
  const auto count_in = [&](const Parts& parts) {
    std::size_t count = 1;
    for (const VarId variable : group) {
      const Interval* range = parts.box.find(variable);
      const Block* block = parts.block_of(variable);
      if (range && range->is_finite() && !range->is_point()) count *= 2;
      if (block && block->variables().front() == variable) count *= block->vertex_count();
      count = std::min<std::size_t>(count, UINT32_MAX);
    }
    return count;
  };
  return std::max(count_in(a), count_in(b));
}

/// Joins the groups in small clusters, which gives up the relations that would arise between clusters.
/// Groups with few vertices, such as counters and flags, are the cheapest to relate and go together.
void join_in_clusters(Parts& a, const Parts& b, Differences apart, const Budget& budget) {
  for (const VarId variable : apart.ranges) apart.groups.push_back({variable});
  std::vector<std::pair<std::size_t, VarSet>> groups;
  groups.reserve(apart.groups.size());
  for (const VarSet& group : apart.groups) groups.emplace_back(vertex_count(a, b, group), group);
  std::ranges::sort(groups);
  constexpr std::size_t widest_cluster = 32;
  for (std::size_t next = 0; next < groups.size();) {
    auto [vertices, cluster] = groups[next++];
    while (next < groups.size() && vertices * groups[next].first <= budget.rows / 16 &&
           cluster.size() < widest_cluster) {
      vertices *= groups[next].first;
      cluster = set_union(cluster, groups[next++].second);
    }
    Work work(budget);
    const auto hull = groups.size() > 1 ? exact::join(a, b, cluster, work) : std::nullopt;
    a.replace(cluster, hull ? *hull : coarse::join(a, b, cluster, budget));
  }
}

}  // namespace

bool leq(const Polyhedra& a, const Polyhedra& b) {
  if (a.is_bottom() || b.is_bottom()) return a.is_bottom();
  return std::ranges::all_of(b.parts_.box.entries(),
                             [&](const auto& entry) { return is_within(a.parts_, entry); }) &&
         std::ranges::all_of(b.parts_.blocks, [&](const auto& block) { return is_within(a.parts_, *block); });
}

Polyhedra join(const Polyhedra& a, const Polyhedra& b) {
  if (leq(b, a)) return a;
  if (leq(a, b)) return a.with(b.parts_);
  // The hull has the lines and rays of both sides. Giving them to both first makes more parts equal, and
  // equal parts are factors of the hull.
  Polyhedra left = a;
  Polyhedra right = b;
  Differences apart = differences(a.parts_, b.parts_);
  while (true) {
    const VarSet left_only = only_in(left.parts_, right.parts_, apart.groups);
    const VarSet right_only = only_in(right.parts_, left.parts_, apart.groups);
    if (left_only.empty() && right_only.empty()) break;
    left.forget(left_only);
    right.forget(right_only);
    apart = differences(left.parts_, right.parts_);
  }
  std::erase_if(apart.ranges, [&](VarId variable) {
    Interval mine = left.parts_.range(variable);
    Interval theirs = right.parts_.range(variable);
    if (!mine.low || !theirs.low) mine.low = theirs.low = std::nullopt;
    if (!mine.high || !theirs.high) mine.high = theirs.high = std::nullopt;
    left.parts_.box.set(variable, mine);
    right.parts_.box.set(variable, theirs);
    return mine == theirs;
  });

  const VarSet set = apart.variables();
  Work work(a.budget_);
  if (apart.groups.empty() && set.size() <= 1) {
    left.parts_.box = join(left.parts_.box, right.parts_.box);
  } else if (const auto hull = exact::join(left.parts_, right.parts_, set, work)) {
    left.parts_.replace(set, *hull);
  } else {
    join_in_clusters(left.parts_, right.parts_, std::move(apart), a.budget_);
  }
  return left;
}

Polyhedra meet(const Polyhedra& a, const Polyhedra& b) {
  if (a.is_bottom() || b.is_bottom()) return a.bottom();
  Polyhedra result = a;
  std::vector<Constraint> missing;
  for (const auto& entry : b.parts_.box.entries()) {
    if (!a.parts_.block_of(entry.variable)) {
      result.parts_.narrow(entry.variable, entry.range);
    } else if (!is_within(a.parts_, entry)) {
      append_bounds(missing, LinearExpr::of(entry.variable), entry.range);
    }
  }
  if (result.is_bottom()) return result;
  for (const auto& block : b.parts_.blocks) {
    if (!a.mentions(block->variables())) {
      result.parts_.insert(block);
    } else if (!a.parts_.has(*block)) {
      block->append_constraints(missing);
    }
  }
  result.constrain(missing, false);
  return result;
}

Polyhedra widen(const Polyhedra& a, const Polyhedra& b) {
  Polyhedra result = a.with(b.parts_);
  if (a.is_bottom() || b.is_bottom()) return a.is_bottom() ? result : a;
  const Differences apart = differences(a.parts_, b.parts_);
  if (const VarSet set = a.widening_ == Widening::bhrz03 ? apart.variables() : VarSet(); !set.empty()) {
    Work work(a.budget_);
    if (const auto widened = exact::widen(a.parts_, b.parts_, set, Widening::bhrz03, work)) {
      result.parts_.replace(set, *widened);
      return result;
    }
  }
  // The standard widening of a product is the product of the widenings.
  for (const VarId variable : apart.ranges)
    result.parts_.box.set(variable, widen(a.parts_.range(variable), b.parts_.range(variable)));
  for (const VarSet& group : apart.groups) {
    Work work(a.budget_);
    const auto widened = exact::widen(a.parts_, b.parts_, group, Widening::standard, work);
    result.parts_.replace(group, widened ? *widened : coarse::widen(a.parts_, b.parts_, group, a.budget_));
  }
  return result;
}

}  // namespace stratify::domains
