#pragma once

#include <limits>

#include "ir/expr.h"
#include "values/domain/ints.h"

namespace stratify::values {

/// A set of floating-point values: a range, which may include the infinities, and perhaps NaN. The two zeros
/// are not told apart.
struct Reals {
  static constexpr double infinity = std::numeric_limits<double>::infinity();

  double low = -infinity;
  double high = infinity;
  bool may_be_nan = true;

  static Reals none() { return {infinity, -infinity, false}; }
  static Reals point(double value);

  bool has_numbers() const { return low <= high; }
  bool is_empty() const { return !has_numbers() && !may_be_nan; }
  bool contains(double value) const { return low <= value && value <= high; }
};

/// Numbers the doubles in order, so that sets of integers can hold their ranges.
Wide rank_of(double value);
double with_rank(Wide rank);

Reals join(const Reals& a, const Reals& b);
/// `add`, `subtract`, `multiply` or `divide`, rounded to the nearest value of the type. If `may_fuse`, a
/// product also covers its exact value.
Reals apply(ir::Op op, const Reals& a, const Reals& b, ir::Type type, bool may_fuse);
/// The truth values of a comparison.
Ints compare(ir::Op op, const Reals& a, const Reals& b);
/// The values of `a` for which some value of `b` gives the comparison this outcome. If `is_mirrored`, `a` is
/// the right operand.
Reals satisfying(ir::Op op, bool outcome, bool is_mirrored, Reals a, const Reals& b, ir::Type type);

Reals to_reals(const Reals& a, ir::Type type);
Reals to_reals(const Ints& a, ir::Type type);
Ints to_ints(const Reals& a, ir::Type type);

/// The bits of a float of four or eight bytes, as an unsigned integer; and back.
Ints bits_of(const Reals& a, std::int64_t bytes);
Reals with_bits(const Ints& bits, std::int64_t bytes);

}  // namespace stratify::values
