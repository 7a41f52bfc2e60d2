#include "domains/polyhedra/exact.h"

#include "domains/polyhedra/widenings.h"

namespace stratify::domains::polyhedra::exact {
namespace {

/// Factors the cone that `compute.operator()<N>()` returns.
template <typename Compute>
std::optional<Parts> attempt(bool needs_integers, const VarSet& set, Work& work, const Compute& compute) {
  if (work.is_spent()) return std::nullopt;
  try {
    return exactly(needs_integers,
                   [&]<typename N>() { return factor(compute.template operator()<N>(), set, work); });
  } catch (const Exhausted&) {
    return std::nullopt;
  }
}

}  // namespace

std::optional<Parts> add(const Parts& parts, const VarSet& set, std::span<const Constraint> constraints,
                         Work& work) {
  const bool wide = is_wide(parts, set) || !std::ranges::all_of(constraints, fits_words, &Constraint::expr);
  return attempt(wide, set, work, [&]<typename N>() {
    Cone<N> cone = multiply<N>(parts, set, work);
    System<N> added(cone.width());
    for (const Constraint& constraint : constraints) {
      N* row = (constraint.is_equality ? added.linear : added.conic).append();
      write_row(row, constraint.expr, set);
      make_primitive(row, cone.width());
    }
    cone.add_constraints(added, work);
    return cone;
  });
}

std::optional<Parts> assign(const Parts& parts, const VarSet& set, VarId variable, const LinearExpr& expr,
                            Work& work) {
  return attempt(is_wide(parts, set) || !fits_words(expr), set, work, [&]<typename N>() {
    Cone<N> cone = multiply<N>(parts, set, work);
    Scratch<N> row(cone.width());
    write_row(row.data(), expr, set);
    cone.assign(1 + rank(set, variable), row.data(), work);
    return cone;
  });
}

std::optional<Parts> forget(const Parts& parts, const VarSet& set, const VarSet& forgotten, Work& work) {
  return attempt(is_wide(parts, set), set, work, [&]<typename N>() {
    Cone<N> cone = multiply<N>(parts, set, work);
    System<N> lines(cone.width());
    for (std::size_t i = 0; i < set.size(); ++i)
      if (contains(forgotten, set[i])) lines.linear.append()[i + 1] = 1;
    cone.add_generators(lines, work);
    return cone;
  });
}

std::optional<Parts> join(const Parts& a, const Parts& b, const VarSet& set, Work& work) {
  return attempt(is_wide(a, set) || is_wide(b, set), set, work, [&]<typename N>() {
    Cone<N> larger = multiply<N>(a, set, work);
    Cone<N> smaller = multiply<N>(b, set, work);
    if (larger.generators.size() < smaller.generators.size()) std::swap(larger, smaller);
    larger.add_generators(smaller.generators, work);
    return larger;
  });
}

std::optional<Parts> widen(const Parts& a, const Parts& b, const VarSet& set, Widening widening, Work& work) {
  return attempt(is_wide(a, set) || is_wide(b, set), set, work, [&]<typename N>() {
    const Cone<N> before = multiply<N>(a, set, work);
    const Cone<N> after = multiply<N>(b, set, work);
    return widening == Widening::bhrz03 ? bhrz03_widening(before, after, work)
                                        : standard_widening(before, after, work);
  });
}

}  // namespace stratify::domains::polyhedra::exact
