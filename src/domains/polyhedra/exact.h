#pragma once

#include <span>

#include "domains/polyhedra/factoring.h"
#include "stratify/options.h"

// Exact operations on the parts for a set of variables that no block straddles. Each returns the new parts
// for that set, or nothing if the budget does not allow it.
namespace stratify::domains::polyhedra::exact {

std::optional<Parts> add(const Parts& parts, const VarSet& set, std::span<const Constraint> constraints,
                         Work& work);
std::optional<Parts> assign(const Parts& parts, const VarSet& set, VarId variable, const LinearExpr& expr,
                            Work& work);
std::optional<Parts> forget(const Parts& parts, const VarSet& set, const VarSet& forgotten, Work& work);
std::optional<Parts> join(const Parts& a, const Parts& b, const VarSet& set, Work& work);
std::optional<Parts> widen(const Parts& a, const Parts& b, const VarSet& set, Widening widening, Work& work);

}  // namespace stratify::domains::polyhedra::exact
