#pragma once

#include "domains/polyhedra/cone.h"

namespace stratify::domains::polyhedra {

/// Adds primitive rows to `source` and updates its dual `target`: Chernikova's algorithm with Le Verge's
/// adjacency criterion. Both systems are minimal and canonical before and after.
template <typename N>
void convert(const System<N>& added, System<N>& source, System<N>& target, Work& work);

}  // namespace stratify::domains::polyhedra
