#pragma once

#include <vector>

#include "analysis/polynomial/equations.h"

namespace stratify::analysis {

/// Linear consequences of some constraints and equations, with each monomial as one more variable, numbered
/// from `first_free`. Products of constraints are constraints too, which is what links the monomials to the
/// variables (Handelman; Sherali and Adams).
std::vector<Constraint> relax(const std::vector<Constraint>& linear, const Equations& equations,
                              VarId first_free);

}  // namespace stratify::analysis
