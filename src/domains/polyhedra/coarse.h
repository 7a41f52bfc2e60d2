#pragma once

#include <span>

#include "domains/polyhedra/factoring.h"

// What stands in for an exact operation that is over budget. Each returns parts for `set` that include the
// exact result. They only ever leave constraints out, the most intricate first.
namespace stratify::domains::polyhedra::coarse {

/// The new constraints take precedence over the old ones, so the result may not be included in `parts`.
Parts add(const Parts& parts, const VarSet& set, std::span<const Constraint> constraints,
          const Budget& budget);
/// Keeps all the old constraints, in place.
void add_what_fits(Parts& parts, std::vector<Constraint> constraints, const Budget& budget);
Parts forget(const Parts& parts, const VarSet& set, const VarSet& forgotten, const Budget& budget);
/// Moves each constraint of either side outwards until it holds on the other.
Parts join(const Parts& a, const Parts& b, const VarSet& set, const Budget& budget);
/// Keeps constraints of `a` that hold on `b`. Like the standard widening it raises the dimension or lowers
/// the number of facets, so any mix of the two terminates.
Parts widen(const Parts& a, const Parts& b, const VarSet& set, const Budget& budget);

}  // namespace stratify::domains::polyhedra::coarse
