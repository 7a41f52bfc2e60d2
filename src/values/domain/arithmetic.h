#pragma once

#include "ir/expr.h"
#include "values/domain/ints.h"

/// The integer operators of the IR on sets of integers.
namespace stratify::values {

Ints operator-(const Ints& a);
Ints sum_of(const Ints& a, const Ints& b);
inline Ints operator+(const Ints& a, const Ints& b) {
  return a.is_point() && b.is_point() ? Ints::point(a.low() + b.low()) : sum_of(a, b);
}
inline Ints operator-(const Ints& a, const Ints& b) {
  return a.is_point() && b.is_point() ? Ints::point(a.low() - b.low()) : sum_of(a, -b);
}
Ints operator*(const Ints& a, const Ints& b);

/// Any binary operator from `add` to `not_equal`.
Ints apply(ir::Op op, const Ints& a, const Ints& b);
/// Conversion to an integer type.
Ints wrap(const Ints& a, ir::Type type);
/// The remainders in [0, modulus).
Ints residues(const Ints& a, Wide modulus);

}  // namespace stratify::values
