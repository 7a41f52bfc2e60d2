#pragma once

#include "domains/polyhedra/block.h"

// Between a factored polyhedron and one cone, with no conversion either way.
namespace stratify::domains::polyhedra {

using Parts = Factors<Block>;

/// Whether a part on the variables does not fit machine words.
bool is_wide(const Parts& parts, const VarSet& variables);

/// The product of the parts on the variables. No block may straddle the set.
template <typename N>
Cone<N> multiply(const Parts& parts, const VarSet& variables, Work& work);

/// The finest factors of a cone. Free variables are dropped, and ranges with integer ends go to the box.
template <typename N>
Parts factor(Cone<N> cone, const VarSet& variables, Work& work);

/// The range of an expression on non-empty parts.
Extent extent(const Parts& parts, const LinearExpr& expr);

}  // namespace stratify::domains::polyhedra
