#include "certify/signals/enclosure.h"

#include <algorithm>
#include <cmath>

namespace stratify::certify::signals {
namespace {

double above(double value) { return std::nextafter(value, infinity); }

/// With the larger term first, `sum - large` is exact (Dekker, 1971).
double sum_above(double a, double b) {
  if (a == infinity || b == infinity) return infinity;
  const auto [large, small] = std::abs(a) >= std::abs(b) ? std::pair(a, b) : std::pair(b, a);
  const double sum = large + small;
  return std::isfinite(sum) && sum - large >= small ? sum : above(sum);
}

double product_above(double a, double b) {
  if (a == 0 || b == 0) return 0;
  const double product = a * b;
  // Near underflow, what the rounding took may itself round to zero.
  const bool is_clear = std::abs(product) > 0x1p-960 && std::isfinite(product);
  return std::abs(a) == 1 || std::abs(b) == 1 || (is_clear && std::fma(a, b, -product) <= 0) ? product
                                                                                             : above(product);
}

double integer_above(const std::optional<Integer>& value) {
  if (!value) return infinity;
  return value->bit_width() <= 53 ? static_cast<double>(value->to_int64()) : above(above(value->to_double()));
}

double float_above(double value, ir::Type type) {
  const double nearest = type.bits == 32 ? static_cast<float>(value) : value;
  return nearest < value ? neighbour(nearest, type, true) : nearest;
}

}  // namespace

Enclosure Enclosure::of(const Range& range) {
  if (range.has_reals()) return {range.low, range.high};
  if (range.integers.is_empty()) return {};
  return {-integer_above((-range.integers).high), integer_above(range.integers.high)};
}

Enclosure operator+(const Enclosure& a, const Enclosure& b) {
  return {-sum_above(-a.low, -b.low), sum_above(a.high, b.high)};
}

Enclosure operator*(const Enclosure& a, const Enclosure& b) {
  const auto highest = [&b](double factor) { return product_above(factor, factor < 0 ? b.low : b.high); };
  if (a.low == a.high) return {-highest(-a.low), highest(a.low)};
  return {-std::max(highest(-a.low), highest(-a.high)), std::max(highest(a.low), highest(a.high))};
}

Enclosure inverse(const Enclosure& a) {
  if (a.low <= 0 && a.high >= 0) return Enclosure::all();
  const auto inverse_above = [](double value) {
    const bool is_exact = Enclosure::point(1 / value) * Enclosure::point(value) == Enclosure::point(1);
    return is_exact ? 1 / value : above(1 / value);
  };
  return {-inverse_above(-a.high), inverse_above(a.low)};
}

Enclosure hull(const Enclosure& a, const Enclosure& b) {
  if (a.is_empty() || b.is_empty()) return a.is_empty() ? b : a;
  return {std::min(a.low, b.low), std::max(a.high, b.high)};
}

Enclosure intersection(const Enclosure& a, const Enclosure& b) {
  return {std::max(a.low, b.low), std::min(a.high, b.high)};
}

bool is_real(const Range& range) {
  return !range.has_nan && (!range.has_reals() || (std::isfinite(range.low) && std::isfinite(range.high)));
}

Range values_around(const Enclosure& numbers, ir::Type type) {
  if (numbers.is_empty()) return {};
  if (type.is_floating())
    return Range::reals(-float_above(-numbers.low, type), float_above(numbers.high, type), false);
  const auto end = [](double whole) {
    return std::isfinite(whole) ? std::optional(Integer::truncate(whole)) : std::nullopt;
  };
  return Range::of(Interval{end(std::ceil(numbers.low)), end(std::floor(numbers.high))});
}

}  // namespace stratify::certify::signals
