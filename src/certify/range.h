#pragma once

#include <limits>

#include "ir/expr.h"

namespace stratify::certify {

inline constexpr double infinity = std::numeric_limits<double>::infinity();

/// Bounds on a scalar: `integers` for an integer type, the other members for a floating one. The checker's
/// own range arithmetic, which picks the simplest encoding of each operator and drives the replay.
struct Range {
  Interval integers = Interval::empty();
  double low = infinity;
  double high = -infinity;
  bool has_nan = false;

  static Range of(ir::Type type);
  static Range of(Interval values) { return {.integers = std::move(values)}; }
  static Range of_constant(const ir::Expr& constant);
  static Range reals(double low, double high, bool has_nan) {
    return {.low = low, .high = high, .has_nan = has_nan};
  }
  static Range truth(bool may_be_false, bool may_be_true) {
    return of(Interval{may_be_false ? 0 : 1, may_be_true ? 1 : 0});
  }

  bool has_reals() const { return low <= high; }
  bool is_empty() const { return integers.is_empty() && !has_reals() && !has_nan; }
  bool may_be_false() const { return integers.contains(0); }
  bool may_be_true() const { return !integers.is_empty() && integers != Interval::point(0); }

  friend bool operator==(const Range&, const Range&) = default;
};

Range hull(const Range& a, const Range& b);
Range intersection(const Range& a, const Range& b);
bool is_within(const Range& a, const Range& b);

/// Whether the type is a floating one of which nothing is known.
inline bool is_opaque(ir::Type type) { return type.is_floating() && type.bits != 32 && type.bits != 64; }

/// The neighbour of `value` in a floating type, above it or below it.
double neighbour(double value, ir::Type type, bool above);

/// The values of `node` when its operands lie in `a` and, if it has two, `b`. For arithmetic, comparisons,
/// `logical_not`, `between` and `convert`.
Range apply(const ir::Expr& node, const Range& a, const Range& b);

}  // namespace stratify::certify
