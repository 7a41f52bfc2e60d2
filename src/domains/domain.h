#pragma once

#include <concepts>
#include <cstddef>
#include <span>
#include <vector>

#include "numeric/interval.h"
#include "numeric/linear.h"
#include "stratify/domain.h"

namespace stratify::domains {

using stratify::Domain;

/// A domain of linear facts over integer variables. It has no fixed set of dimensions: a variable that it has
/// not been told about is free. Copies are cheap, and values that share data may be used from different
/// threads.
template <typename D>
concept NumericalDomain =
    Domain<D> && requires(D& value, const D& known, VarId variable, const VarSet& variables,
                          const LinearExpr& expr, const Constraint& constraint) {
      /// The greatest and least values with the same settings, such as the choice of widening.
      { known.top() } -> std::same_as<D>;
      { known.bottom() } -> std::same_as<D>;
      value.add(constraint);
      value.add_all(std::span<const Constraint>());
      value.assign(variable, expr);
      value.forget(variables);
      /// The integers that `expr` may equal.
      { known.bounds(expr) } -> std::same_as<Interval>;
      /// Constraints whose conjunction is the value; one that is false for the least value.
      { known.constraints() } -> std::same_as<std::vector<Constraint>>;
      /// Those of the constraints that bear on the variables, directly or through other constraints.
      { known.constraints_around(variables) } -> std::same_as<std::vector<Constraint>>;
      /// The variables that may be constrained.
      { known.variables() } -> std::same_as<VarSet>;
      /// Whether one of these is among them.
      { known.mentions(variables) } -> std::same_as<bool>;
      /// The size of the representation, by which budgets estimate the work of an operation.
      { known.weight() } -> std::same_as<std::size_t>;
    };

}  // namespace stratify::domains
