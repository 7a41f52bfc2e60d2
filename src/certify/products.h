#pragma once

#include <z3++.h>

#include <optional>

namespace stratify::certify {

/// How much is said of products: they are multiplied out; equations are multiplied too; and so are
/// inequalities.
enum class Products { expanded, equations, inequalities };

/// A linear consequence of assertions that define symbols as products; nothing if there are none, or if they
/// are too large. Each monomial becomes a symbol, and products of the comparisons in the assertions relate
/// these symbols (Handelman, "Representing polynomials by positive linear functions on compact convex
/// polyhedra"). Z3's own nonlinear solver is far slower, and often gives up on such claims as `i*n + j <
/// m*n`.
std::optional<z3::expr_vector> linearize_products(const z3::expr_vector& assertions, Products depth);

}  // namespace stratify::certify
