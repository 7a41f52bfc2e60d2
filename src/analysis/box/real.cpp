#include "analysis/box/real.h"

#include <algorithm>
#include <cmath>

namespace stratify::analysis {
namespace {

using ir::Op;

/// For the four operations, rounding to binary64 and then to binary32 is the same as rounding once
/// (Figueroa).
double rounded(double value, ir::Type type) { return type.bits == 32 ? static_cast<float>(value) : value; }

double operate(Op op, double a, double b) {
  if (op == Op::add) return a + b;
  if (op == Op::subtract) return a - b;
  return op == Op::multiply ? a * b : a / b;
}

bool may_be_infinite(const Real& a) { return std::isinf(a.low) || std::isinf(a.high); }

}  // namespace

Real Real::point(double value) {
  return std::isnan(value) ? Real{infinity, -infinity, true} : Real{value, value, false};
}

bool leq(const Real& a, const Real& b) { return join(a, b) == b; }

Real join(const Real& a, const Real& b) {
  return {std::min(a.low, b.low), std::max(a.high, b.high), a.may_be_nan || b.may_be_nan};
}

Real meet(const Real& a, const Real& b) {
  Real result{std::max(a.low, b.low), std::min(a.high, b.high)};
  if (!result.has_numbers()) result = Real::empty();
  result.may_be_nan = a.may_be_nan && b.may_be_nan;
  return result;
}

Real widen(const Real& a, const Real& b) {
  Real result = join(a, b);
  if (!a.has_numbers()) return result;
  const auto raise = [](double bound) {
    return bound <= 1 ? std::max(std::ceil(bound), -1.0) : Real::infinity;
  };
  if (result.high > a.high) result.high = raise(result.high);
  if (result.low < a.low) result.low = -raise(-result.low);
  return result;
}

Real operator-(const Real& a) { return {-a.high, -a.low, a.may_be_nan}; }

Real apply(Op op, const Real& a, const Real& b, ir::Type type) {
  if (a.is_empty() || b.is_empty()) return Real::empty();
  if (!type.is_ieee() || op < Op::add || op > Op::divide) return {};
  if (!a.has_numbers() || !b.has_numbers()) return Real::point(std::nan(""));
  if (op == Op::divide && b.contains(0)) return {};
  // Rounding is monotone, so the extremes are at the corners.
  Real result = Real::empty();
  for (const double x : {a.low, a.high}) {
    for (const double y : {b.low, b.high})
      result = join(result, Real::point(rounded(operate(op, x, y), type)));
  }
  // Beside a corner that is NaN, any number may come out.
  if (result.may_be_nan) return {};
  const bool zero_meets_infinity =
      (a.contains(0) && may_be_infinite(b)) || (b.contains(0) && may_be_infinite(a));
  result.may_be_nan = a.may_be_nan || b.may_be_nan || (op == Op::multiply && zero_meets_infinity);
  return result;
}

Real fusable_product(const Real& a, const Real& b, ir::Type type) {
  const Real products = apply(Op::multiply, a, b, type);
  if (!products.has_numbers()) return products;
  Real result = products;
  for (const double x : {a.low, a.high}) {
    for (const double y : {b.low, b.high}) {
      if (x == 0 || y == 0 || std::isinf(x) || std::isinf(y)) continue;
      const double near = rounded(x * y, type);
      const double excess = std::isinf(near) ? -near : std::fma(x, y, -near);
      const bool may_underflow = std::abs(near) < 0x1p-900;
      const bool is_positive = (x > 0) == (y > 0);
      if (excess > 0 || (may_underflow && (near != 0 || is_positive)))
        result.high = std::max(result.high, next_value(near, Real::infinity, type));
      if (excess < 0 || (may_underflow && (near != 0 || !is_positive)))
        result.low = std::min(result.low, next_value(near, -Real::infinity, type));
    }
  }
  return result;
}

Number compare(Op op, const Real& a, const Real& b) {
  if (a.is_empty() || b.is_empty()) return Number::truth(true, true);
  const bool ordered = a.has_numbers() && b.has_numbers();
  const bool unordered = a.may_be_nan || b.may_be_nan;
  const bool below = ordered && a.low < b.high;
  const bool above = ordered && a.high > b.low;
  const bool same = meet(a, b).has_numbers();
  switch (op) {
    case Op::less:
      return Number::truth(unordered || same || above, below);
    case Op::less_equal:
      return Number::truth(unordered || above, below || same);
    case Op::equal:
      return Number::truth(unordered || below || above, same);
    default:
      return Number::truth(same, unordered || below || above);
  }
}

double next_value(double value, double towards, ir::Type type) {
  if (type.bits == 32) return std::nextafter(static_cast<float>(value), static_cast<float>(towards));
  return std::nextafter(value, towards);
}

Real to_real(const Real& a, ir::Type type) {
  return type.is_ieee() ? Real{rounded(a.low, type), rounded(a.high, type), a.may_be_nan} : Real();
}

Real to_real(const Number& a, ir::Type type) {
  if (a.is_empty()) return Real::empty();
  const auto end = [](const std::optional<Integer>& bound, double outwards) {
    if (!bound) return outwards;
    const double near = bound->to_double();
    return bound->bit_width() <= 53 ? near : std::nextafter(near, outwards);
  };
  return to_real(Real{end(a.range().low, -Real::infinity), end(a.range().high, Real::infinity), false}, type);
}

Number to_number(const Real& a, ir::Type type) {
  if (a.is_empty()) return Number::empty();
  if (a.may_be_nan || may_be_infinite(a)) return type.range();
  const Interval range{Integer::truncate(a.low), Integer::truncate(a.high)};
  return leq(range, type.range()) ? range : type.range();
}

}  // namespace stratify::analysis
