#pragma once

#include <algorithm>
#include <cmath>

#include "analysis/box/value.h"

/// Real arithmetic in doubles, rounded outwards. Results that are exact stay exact.
namespace stratify::analysis::signals {

inline constexpr double infinity = Real::infinity;

/// What rounding took from `a + b` (Knuth's two-sum). Not a number if the sum is not finite.
inline double sum_error(double a, double b) {
  const double sum = a + b;
  const double part = sum - a;
  return (a - (sum - part)) + (b - part);
}

/// An upper bound on the distance between `a * b` and its rounded value.
inline double product_error(double a, double b) {
  constexpr double safe_from_underflow = 0x1p-900;
  const double product = a * b;
  if (std::abs(product) >= safe_from_underflow) return std::abs(std::fma(a, b, -product));
  if (a == 0 || b == 0 || std::abs(a) == 1 || std::abs(b) == 1) return 0;
  return std::abs(product) * 0x1p-52 + std::numeric_limits<double>::denorm_min();
}

inline double add_up(double a, double b) {
  if (a == infinity || b == infinity) return infinity;
  return sum_error(a, b) <= 0 ? a + b : std::nextafter(a + b, infinity);
}

/// Zero times an infinite bound is zero, since the bound is not attained.
inline double multiply_up(double a, double b) {
  if (a == 0 || b == 0) return 0;
  return product_error(a, b) == 0 ? a * b : std::nextafter(a * b, infinity);
}

/// The real numbers from `low` to `high`.
struct Span {
  double low = 0;
  double high = 0;

  static Span all() { return {-infinity, infinity}; }
  static Span empty() { return {infinity, -infinity}; }
  static Span around_zero(double radius) { return {-radius, radius}; }

  bool is_empty() const { return !(low <= high); }
  bool is_finite() const { return std::isfinite(low) && std::isfinite(high); }
  double magnitude() const { return is_empty() ? 0 : std::max(-low, high); }
  double width() const { return is_empty() ? 0 : add_up(high, -low); }
  friend bool operator==(const Span&, const Span&) = default;
};

inline Span operator+(const Span& a, const Span& b) {
  if (a.is_empty() || b.is_empty()) return Span::empty();
  return {-add_up(-a.low, -b.low), add_up(a.high, b.high)};
}

inline Span operator*(const Span& a, double factor) {
  if (a.is_empty()) return a;
  return {-multiply_up(factor < 0 ? a.high : a.low, -factor),
          multiply_up(factor < 0 ? a.low : a.high, factor)};
}

inline Span join(const Span& a, const Span& b) { return {std::min(a.low, b.low), std::max(a.high, b.high)}; }

inline Span meet(const Span& a, const Span& b) {
  const Span both{std::max(a.low, b.low), std::min(a.high, b.high)};
  return both.is_empty() ? Span::empty() : both;
}

/// The numbers among the values.
inline Span span_of(const Value& value) {
  const Real real = value.is_number() ? to_real(value.number(), ir::Type::floating(64)) : value.real();
  return real.has_numbers() ? Span{real.low, real.high} : Span::empty();
}

/// Whether the values are real numbers: no NaN and no infinity.
inline bool is_real(const Value& value) {
  if (value.is_number() || value.is_empty()) return true;
  return !value.real().may_be_nan && span_of(value).is_finite();
}

/// The integers in the span; or, for a floating type, what its members round to, and the members themselves.
inline Value values_in(const Span& span, ir::Type type) {
  if (span.is_empty()) return Value::nothing(type);
  if (type.is_floating()) {
    Real result = to_real(Real{span.low, span.high, false}, type);
    if (result.low > span.low) result.low = next_value(result.low, -infinity, type);
    if (result.high < span.high) result.high = next_value(result.high, infinity, type);
    return result;
  }
  const auto end = [](double bound) {
    return std::isfinite(bound) ? std::optional(Integer::truncate(bound)) : std::nullopt;
  };
  return Number(Interval{end(std::ceil(span.low)), end(std::floor(span.high))});
}

}  // namespace stratify::analysis::signals
