#pragma once

#include "analysis/box/box.h"
#include "analysis/polynomial/equations.h"
#include "domains/grid.h"
#include "domains/relations.h"

namespace stratify::analysis {

/// What four domains say together of the integer variables. The ranges of types, and other bounds that only
/// add vertices, are in the box alone. The last two say nothing unless a technique uses them.
struct State {
  domains::Relations relations;
  Box box;
  domains::Grid grid;
  Equations equations;

  bool is_bottom() const {
    return box.is_bottom() || relations.is_bottom() || grid.is_bottom() || equations.is_bottom();
  }
  void forget(const VarSet& variables);
  std::size_t weight() const { return relations.weight() + grid.weight() + 2 * equations.weight(); }
};

bool leq(const State& a, const State& b);
State join(const State& a, const State& b);
State meet(const State& a, const State& b);
State widen(const State& a, const State& b);
State project(State a, const VarSet& variables);

/// Whether the coefficients are small. Large ones come from joining with distant bounds; they make every
/// operation slow, and tell a reader nothing.
bool is_plain(const Constraint& constraint);
/// The relations less the constraints that are not plain.
domains::Relations keep_plain(const domains::Relations& relations);

/// Appends the bounds on `expr` that are small enough to be worth a place among the relations.
void append_modest_bounds(std::vector<Constraint>& constraints, const LinearExpr& expr,
                          const Interval& range);

}  // namespace stratify::analysis
