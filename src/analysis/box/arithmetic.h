#pragma once

#include "analysis/box/number.h"
#include "ir/expr.h"

/// The integer operators of the IR on sets of integers.
namespace stratify::analysis {

Number operator-(const Number& a);
Number operator+(const Number& a, const Number& b);
Number operator-(const Number& a, const Number& b);
Number operator*(const Number& a, const Number& b);
/// Any binary operator from `add` to `not_equal`.
Number apply(ir::Op op, const Number& a, const Number& b);
Number wrap(const Number& a, ir::Type type);

/// What wrapping to the type subtracts from each value of the range, if that is the same for all.
std::optional<Integer> wrapping_offset(const Interval& range, ir::Type type);
/// k, if the value is 2^k.
std::optional<unsigned> exact_log2(const Integer& value);

}  // namespace stratify::analysis
