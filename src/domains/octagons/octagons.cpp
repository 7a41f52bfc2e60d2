#include "domains/octagons/octagons.h"

namespace stratify::domains {

using namespace octagons;

namespace {

/// Whether a matrix would hold the range as it is.
bool fits_matrix(const Interval& range) {
  const auto fits = [](const std::optional<Integer>& end) {
    return !end || abs(*end) <= BoundMatrix::largest / 2;
  };
  return fits(range.low) && fits(range.high);
}

}  // namespace

Interval Octagons::bounds(const LinearExpr& expr) const {
  if (parts_.blocks.empty()) return parts_.box.bounds(expr);
  Interval result{upper_bound(parts_, -expr), upper_bound(parts_, expr)};
  if (result.low) result.low = -*result.low;
  return result;
}

void Octagons::store(const VarSet& set, const BoundMatrix& bounds, bool has_points) {
  parts_.replace(set, has_points ? factor(bounds, set) : Parts::bottom());
}

void Octagons::narrow(VarId variable, const Interval& range) {
  const Block* block = parts_.block_of(variable);
  if (!block) return parts_.narrow(variable, range);
  const VarSet set = block->variables();
  const std::size_t place = rank(set, variable);
  if (leq(block->bounds().range(place), range)) return;
  BoundMatrix bounds = block->bounds();
  bounds.narrow(place, range);
  store(set, bounds, bounds.close_around(place));
}

/// Bounds the sum of the literals of two terms.
void Octagons::bound_pair(const LinearExpr::Term& a, const LinearExpr::Term& b, const Integer& bound) {
  const VarSet set = parts_.related_to({a.variable, b.variable});
  if (set.size() > widest_block_ || !fits_matrix(Interval::point(bound))) return;
  BoundMatrix bounds = gather(parts_, set);
  const std::size_t row = literal(set, a);
  const std::size_t column = literal(set, b) ^ 1;
  if (bound >= bounds(row, column)) return;
  bounds.lower(row, column, bound);
  store(set, bounds, bounds.close_around(row / 2));
}

void Octagons::add_at_most_zero(const LinearExpr& expr) {
  if (is_bottom()) return;
  const Interval range = bounds(expr);
  if (range.at_most(0)) return;
  if (range.at_least(1)) {
    parts_ = Parts::bottom();
    return;
  }
  constexpr std::size_t most_terms_to_pair = 6;
  const auto& terms = expr.terms();
  for (std::size_t i = 0; i < terms.size() && !is_bottom(); ++i) {
    const auto& [variable, coefficient] = terms[i];
    LinearExpr room = -expr;
    room.add_term(variable, coefficient);
    narrow(variable, divide_inwards({std::nullopt, upper_bound(parts_, room)}, coefficient));
    for (std::size_t j = i + 1; terms.size() <= most_terms_to_pair && j < terms.size() && !is_bottom(); ++j) {
      if (abs(terms[j].coefficient) != abs(coefficient)) continue;
      if (const auto most =
              upper_bound(parts_, room + LinearExpr::of(terms[j].variable, terms[j].coefficient)))
        bound_pair(terms[i], terms[j], floor_divide(*most, abs(coefficient)));
    }
  }
}

void Octagons::add(const Constraint& constraint) {
  first_iterate_.reset();
  const LinearExpr expr = parts_.without_constants(constraint.expr);
  add_at_most_zero(-expr);
  if (constraint.is_equality) add_at_most_zero(expr);
}

void Octagons::add_all(std::span<const Constraint> constraints) {
  // Longer constraints go last, since they can only pass on what is already known.
  for (const bool is_long : {false, true})
    for (const Constraint& constraint : constraints)
      if ((constraint.expr.terms().size() > 2) == is_long) add(constraint);
}

void Octagons::assign(VarId variable, const LinearExpr& expr) {
  if (is_bottom()) return;
  const LinearExpr value = parts_.without_constants(expr);
  const Interval range = bounds(value);
  // The new value may be related to whatever its operands are.
  VarSet set = parts_.related_to(value.variables());
  insert(set, variable);
  if (set.size() == 1 || set.size() > widest_block_ || range.is_point()) {
    forget({variable});
    parts_.box.set(variable, range);
    return;
  }
  const Octagons before = *this;
  forget({variable});
  BoundMatrix matrix = gather(parts_, set);
  const std::size_t place = rank(set, variable);
  matrix.narrow(place, range);
  for (std::size_t j = 0; j < matrix.literals(); ++j) {
    if (j / 2 == place) continue;
    const Interval difference = before.bounds(value + LinearExpr::of(set[j / 2], j % 2 == 0 ? -1 : 1));
    if (difference.high) matrix.lower(2 * place, j, *difference.high);
    if (difference.low) matrix.lower(j, 2 * place, -*difference.low);
  }
  store(set, matrix, matrix.close_around(place));
}

void Octagons::forget(const VarSet& variables) {
  first_iterate_.reset();
  const Parts old{{}, parts_.blocks};
  parts_.remove(variables);
  for (const auto& block : old.blocks) {
    if (!overlap(block->variables(), variables)) continue;
    const VarSet rest = set_difference(block->variables(), variables);
    store(rest, gather(old, rest), true);
  }
}

bool leq(const Octagons& a, const Octagons& b) {
  if (a.is_bottom() || b.is_bottom()) return a.is_bottom();
  const auto is_within_range = [&](const Intervals::Entry& entry) {
    return leq(range_of(a.parts_, entry.variable), entry.range);
  };
  const auto is_within_block = [&](const Shared<Block>& block) {
    return a.parts_.has(*block) || leq(gather(a.parts_, block->variables()), block->bounds());
  };
  return std::ranges::all_of(b.parts_.box.entries(), is_within_range) &&
         std::ranges::all_of(b.parts_.blocks, is_within_block);
}

Octagons join(const Octagons& a, const Octagons& b) {
  if (a.is_bottom() || b.is_bottom()) return a.with(a.is_bottom() ? b.parts_ : a.parts_);
  Differences apart = differences(a.parts_, b.parts_);
  Octagons result = a.with(a.parts_);
  result.parts_.remove(apart.variables());
  for (const VarId variable : apart.ranges) {
    const Interval hull = join(a.parts_.range(variable), b.parts_.range(variable));
    result.parts_.box.set(variable, hull);
    if (!hull.is_all() && fits_matrix(hull)) apart.groups.push_back({variable});
  }
  // Any two variables that differ may become related, as far as the width of a block allows.
  VarSet cluster;
  const auto flush = [&] {
    normalize(cluster);
    result.store(cluster, join(gather(a.parts_, cluster), gather(b.parts_, cluster)), true);
    cluster.clear();
  };
  for (const VarSet& group : apart.groups) {
    if (cluster.size() + group.size() > a.widest_block_) flush();
    for (const VarId variable : group) {
      if (cluster.size() == a.widest_block_) flush();
      cluster.push_back(variable);
    }
  }
  flush();
  return result;
}

Octagons meet(const Octagons& a, const Octagons& b) {
  if (a.is_bottom() || b.is_bottom()) return a.bottom();
  Octagons result = a;
  for (const auto& [variable, range] : b.parts_.box.entries()) result.narrow(variable, range);
  for (const auto& block : b.parts_.blocks) {
    if (result.is_bottom() || result.parts_.has(*block)) continue;
    const VarSet set = result.parts_.related_to(block->variables());
    if (set.size() <= a.widest_block_) {
      BoundMatrix bounds = meet(gather(result.parts_, set), gather(b.parts_, set));
      result.store(set, bounds, bounds.close());
    } else {
      result.add_all(b.constraints_around(block->variables()));
    }
  }
  result.first_iterate_ = a.first_iterate_;
  return result;
}

// A bound across two parts of `b` is a sum of ranges, so it is stable only if they are, and then they imply
// it.
Octagons widen(const Octagons& a, const Octagons& b) {
  if (a.is_bottom() || b.is_bottom()) return a.with(a.is_bottom() ? b.parts_ : a.parts_);
  Octagons result = a.top();
  result.first_iterate_ = a.first_iterate_ ? a.first_iterate_ : std::make_shared<const Parts>(a.parts_);
  const Parts& first = *result.first_iterate_;
  for (const auto& [variable, range] : b.parts_.box.entries())
    result.parts_.box.set(variable, widen(range_of(first, variable), range));
  for (const auto& block : b.parts_.blocks) {
    if (first.has(*block)) {
      result.parts_.insert(block);
      continue;
    }
    BoundMatrix bounds = widen(gather(first, block->variables()), block->bounds());
    result.store(block->variables(), bounds, bounds.close());
  }
  return result;
}

}  // namespace stratify::domains
