#pragma once

#include <span>

#include "numeric/interval.h"
#include "numeric/linear.h"

// Exact linear programming over the rationals, for systems that are too large to be worth a polyhedron.
namespace stratify::domains {

constexpr std::size_t default_pivot_budget = 1000;

/// The integers between the least and the greatest value of `expr` under the constraints; empty if they have
/// no solution. An end that is not found within the budget is infinite.
Interval bounds(std::span<const Constraint> constraints, const LinearExpr& expr,
                std::size_t pivots = default_pivot_budget);

/// True only if the constraints have no solution, and always then unless the budget runs out.
bool is_infeasible(std::span<const Constraint> constraints, std::size_t pivots = default_pivot_budget);

}  // namespace stratify::domains
