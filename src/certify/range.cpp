#include "certify/range.h"

#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <stdexcept>

namespace stratify::certify {
namespace {

using ir::Op;

/// Larger bounds are dropped, so that repeated squaring stays cheap.
constexpr unsigned max_bound_bits = 2048;

const Range any_real = Range::reals(-infinity, infinity, true);

template <typename Operation>
Interval corners(const Interval& a, const Interval& b, Operation operation) {
  const auto [low, high] = std::minmax({operation(*a.low, *b.low), operation(*a.low, *b.high),
                                        operation(*a.high, *b.low), operation(*a.high, *b.high)});
  return {low, high};
}

Interval product(const Interval& a, const Interval& b) {
  Interval result = a * b;
  if (result.low && result.low->bit_width() > max_bound_bits) result.low.reset();
  if (result.high && result.high->bit_width() > max_bound_bits) result.high.reset();
  return result;
}

Interval quotient(const Interval& a, const Interval& b) {
  if (b.contains(0)) return Interval::all();
  if (a.is_finite() && b.is_finite()) return corners(a, b, std::divides<>());
  return join(b.at_least(1) ? a : -a, Interval::point(0));
}

Interval remainder(const Interval& a, const Interval& b) {
  if (b.contains(0)) return Interval::all();
  if (b.is_point() && a.is_finite() && *a.low / *b.low == *a.high / *b.low) {
    return {*a.low % *b.low, *a.high % *b.low};
  }
  Interval signs = join(a, Interval::point(0));
  if (!b.is_finite()) return signs;
  const Integer most = std::max(abs(*b.low), abs(*b.high)) - 1;
  return meet(signs, {-most, most});
}

Interval shifted(Op op, const Interval& a, const Interval& count) {
  if (!count.at_least(0) || !count.at_most(ir::max_shift)) return Interval::all();
  const auto power = [](const Integer& exponent) { return Integer::power_of_two(exponent.to_int64()); };
  const Interval factors{power(*count.low), power(*count.high)};
  if (op == Op::shift_left) return product(a, factors);
  return a.is_finite() ? corners(a, factors, floor_divide) : join(a, Interval::point(0));
}

Interval complement(const Interval& a) { return Interval::point(-1) - a; }

/// The least 2^k such that the finite interval lies in [-2^k, 2^k).
Integer span_of(const Interval& a) {
  return Integer::power_of_two(std::max({*a.high, -*a.low - 1, Integer()}).bit_width());
}

Interval conjunction(const Interval& a, const Interval& b) {
  if (a.is_point() && b.is_point()) return Interval::point(*a.low & *b.low);
  Interval result = Interval::all();
  if (a.is_finite() && b.is_finite()) {
    result = {-span_of(join(a, b)), std::max(*a.high, *b.high)};
    if (a.at_most(-1) && b.at_most(-1)) {
      result = {std::max(*result.low, *a.low + *b.low + 1), std::min(*a.high, *b.high)};
    }
  }
  if (a.at_least(0)) result = meet(result, {0, a.high});
  if (b.at_least(0)) result = meet(result, {0, b.high});
  return result;
}

Interval exclusion(const Interval& a, const Interval& b) {
  if (a.is_point() && b.is_point()) return Interval::point(*a.low ^ *b.low);
  if (!a.is_finite() || !b.is_finite()) return Interval::all();
  const Integer span = span_of(join(a, b));
  const Interval signs = a.at_least(0) && b.at_least(0) ? Interval{0, span - 1} : Interval{-span, span - 1};
  return meet(signs, a + b - conjunction(a, b) * Integer(2));
}

Interval wrapped(const Interval& a, ir::Type type) {
  if (type.bits == 0) return a;
  if (!a.is_finite()) return type.range();
  const Interval ends{type.wrap(*a.low), type.wrap(*a.high)};
  return *ends.high - *ends.low == *a.high - *a.low ? ends : type.range();
}

Interval integer_arithmetic(Op op, const Interval& a, const Interval& b) {
  switch (op) {
    case Op::between:
      return {a.low, b.high};
    case Op::negate:
      return -a;
    case Op::add:
      return a + b;
    case Op::subtract:
      return a - b;
    case Op::multiply:
      return product(a, b);
    case Op::divide:
      return quotient(a, b);
    case Op::remainder:
      return remainder(a, b);
    case Op::shift_left:
    case Op::shift_right:
      return shifted(op, a, b);
    case Op::bit_and:
      return conjunction(a, b);
    case Op::bit_or:
      return complement(conjunction(complement(a), complement(b)));
    case Op::bit_xor:
      return exclusion(a, b);
    default:
      throw std::logic_error("a numeric program holds an operator on pointers");
  }
}

/// Rounding first to binary64 does not change the binary32 result of +, -, * or / (Figueroa, 1995).
double rounded(double value, ir::Type type) { return type.bits == 32 ? static_cast<float>(value) : value; }

double rounded(const Integer& value, ir::Type type) {
  if (value.fits_int64()) {
    return type.bits == 32 ? static_cast<float>(value.to_int64()) : static_cast<double>(value.to_int64());
  }
  const std::string digits = value.to_string();
  return type.bits == 32 ? std::strtof(digits.c_str(), nullptr) : std::strtod(digits.c_str(), nullptr);
}

bool has_zero(const Range& a) { return a.low <= 0 && a.high >= 0; }
bool has_infinity(const Range& a) { return std::isinf(a.low) || std::isinf(a.high); }

/// Rounding is monotone, so the extremes are at the corners.
Range real_arithmetic(Op op, ir::Type type, const Range& a, const Range& b) {
  if (op == Op::negate) return Range::reals(-a.high, -a.low, a.has_nan);
  if (!a.has_reals() || !b.has_reals()) return {.has_nan = true};
  if (op == Op::remainder || (op == Op::divide && has_zero(b))) return any_real;
  Range result{.has_nan = a.has_nan || b.has_nan};
  if (op == Op::multiply && ((has_zero(a) && has_infinity(b)) || (has_zero(b) && has_infinity(a)))) {
    result = Range::reals(0, 0, true);
  }
  for (const double x : {a.low, a.high}) {
    for (const double y : {b.low, b.high}) {
      const double exact = op == Op::add        ? x + y
                           : op == Op::subtract ? x - y
                           : op == Op::multiply ? x * y
                                                : x / y;
      if (std::isnan(exact) && op != Op::multiply) return any_real;
      if (std::isnan(exact)) continue;
      result.low = std::min(result.low, rounded(exact, type));
      result.high = std::max(result.high, rounded(exact, type));
    }
  }
  return result;
}

Range converted(const Range& a, ir::Type from, ir::Type to) {
  if (from.is_integer() && to.is_integer()) return Range::of(wrapped(a.integers, to));
  if (is_opaque(from) || is_opaque(to)) return Range::of(to);
  if (from.is_integer()) {
    const auto& [low, high] = a.integers;
    return Range::reals(low ? rounded(*low, to) : -infinity, high ? rounded(*high, to) : infinity, false);
  }
  if (to.is_floating()) return Range::reals(rounded(a.low, to), rounded(a.high, to), a.has_nan);
  if (a.has_nan || has_infinity(a)) return Range::of(to);
  const Interval truncated{Integer::truncate(a.low), Integer::truncate(a.high)};
  return leq(truncated, to.range()) ? Range::of(truncated) : Range::of(to);
}

Range compared(Op op, ir::Type type, const Range& a, const Range& b) {
  if (is_opaque(type)) return Range::truth(true, true);
  const Interval gap = type.is_integer() ? a.integers - b.integers : Interval::empty();
  const bool are_reals = a.has_reals() && b.has_reals();
  const bool below = type.is_integer() ? !gap.at_least(0) : are_reals && a.low < b.high;
  const bool above = type.is_integer() ? !gap.at_most(0) : are_reals && a.high > b.low;
  const bool same = type.is_integer() ? gap.contains(0) : are_reals && a.low <= b.high && b.low <= a.high;
  const bool unordered = a.has_nan || b.has_nan;
  if (op == Op::less) return Range::truth(same || above || unordered, below);
  if (op == Op::less_equal) return Range::truth(above || unordered, below || same);
  const bool different = below || above || unordered;
  return op == Op::equal ? Range::truth(different, same) : Range::truth(same, different);
}

}  // namespace

Range Range::of(ir::Type type) { return type.is_floating() ? any_real : of(type.range()); }

Range Range::of_constant(const ir::Expr& constant) {
  if (constant.type().is_integer()) return of(Interval::point(constant.value()));
  if (is_opaque(constant.type())) return any_real;
  return std::isnan(constant.real()) ? Range{.has_nan = true}
                                     : reals(constant.real(), constant.real(), false);
}

Range hull(const Range& a, const Range& b) {
  return {join(a.integers, b.integers), std::min(a.low, b.low), std::max(a.high, b.high),
          a.has_nan || b.has_nan};
}

Range intersection(const Range& a, const Range& b) {
  Range result{.has_nan = a.has_nan && b.has_nan};
  if (Interval common = meet(a.integers, b.integers); !common.is_empty()) result.integers = std::move(common);
  if (std::max(a.low, b.low) <= std::min(a.high, b.high)) {
    result.low = std::max(a.low, b.low);
    result.high = std::min(a.high, b.high);
  }
  return result;
}

bool is_within(const Range& a, const Range& b) {
  return leq(a.integers, b.integers) && (!a.has_reals() || (b.low <= a.low && a.high <= b.high)) &&
         (!a.has_nan || b.has_nan);
}

double neighbour(double value, ir::Type type, bool above) {
  const double target = above ? infinity : -infinity;
  if (type.bits == 32) return std::nextafter(static_cast<float>(value), static_cast<float>(target));
  return std::nextafter(value, target);
}

Range apply(const ir::Expr& node, const Range& a, const Range& b) {
  if (a.is_empty() || (node.operands().size() > 1 && b.is_empty())) return {};
  const Op op = node.op();
  const ir::Type type = node[0].type();
  if (op == Op::convert) return converted(a, type, node.type());
  if (op == Op::logical_not) return Range::truth(a.may_be_true(), a.may_be_false());
  if (node.is_condition()) return compared(op, type, a, b);
  if (is_opaque(type)) return any_real;
  Range result = type.is_floating() ? real_arithmetic(op, type, a, b)
                                    : Range::of(integer_arithmetic(op, a.integers, b.integers));
  if (op == Op::multiply && node.is_deterministic() && node[0] == node[1]) {
    result = intersection(result, {{0, std::nullopt}, 0, infinity, true});
  }
  return result;
}

}  // namespace stratify::certify
