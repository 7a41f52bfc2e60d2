#pragma once

#include "domains/polyhedra/cone.h"

// Both widenings need a non-empty `before` that is included in `after`.
namespace stratify::domains::polyhedra {

/// Halbwachs's widening: the constraints of `after` that could stand in for one of `before`.
template <typename N>
Cone<N> standard_widening(const Cone<N>& before, const Cone<N>& after, Work& work);

/// Bagnara, Hill, Ricci and Zaffanella, "Precise widening operators for convex polyhedra" (2003).
template <typename N>
Cone<N> bhrz03_widening(const Cone<N>& before, const Cone<N>& after, Work& work);

}  // namespace stratify::domains::polyhedra
