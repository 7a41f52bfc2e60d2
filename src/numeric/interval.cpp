#include "numeric/interval.h"

#include <algorithm>
#include <array>

namespace stratify {

bool leq(const Interval& a, const Interval& b) {
  return a.is_empty() || ((!b.low || a.at_least(*b.low)) && (!b.high || a.at_most(*b.high)));
}

Interval join(const Interval& a, const Interval& b) {
  if (a.is_empty()) return b;
  if (b.is_empty()) return a;
  Interval result;
  if (a.low && b.low) result.low = std::min(*a.low, *b.low);
  if (a.high && b.high) result.high = std::max(*a.high, *b.high);
  return result;
}

Interval meet(const Interval& a, const Interval& b) {
  Interval result = a;
  if (b.low && !a.at_least(*b.low)) result.low = b.low;
  if (b.high && !a.at_most(*b.high)) result.high = b.high;
  if (result.is_empty()) result = Interval::empty();
  return result;
}

Interval widen(const Interval& a, const Interval& b) {
  if (a.is_empty()) return b;
  if (b.is_empty()) return a;
  Interval result;
  if (a.low && b.at_least(*a.low)) result.low = a.low;
  if (a.high && b.at_most(*a.high)) result.high = a.high;
  return result;
}

Interval operator-(const Interval& a) {
  if (a.is_empty()) return Interval::empty();
  Interval result;
  if (a.high) result.low = -*a.high;
  if (a.low) result.high = -*a.low;
  return result;
}

Interval operator+(const Interval& a, const Interval& b) {
  if (a.is_empty() || b.is_empty()) return Interval::empty();
  Interval result;
  if (a.low && b.low) result.low = *a.low + *b.low;
  if (a.high && b.high) result.high = *a.high + *b.high;
  return result;
}

Interval operator-(const Interval& a, const Interval& b) {
  if (a.is_empty() || b.is_empty()) return Interval::empty();
  Interval result;
  if (a.low && b.high) result.low = *a.low - *b.high;
  if (a.high && b.low) result.high = *a.high - *b.low;
  return result;
}

Interval operator*(const Interval& a, const Integer& factor) {
  Interval result = a.is_empty() ? Interval::empty() : Interval::point(0);
  if (!a.is_empty() && !factor.is_zero()) result.add_multiple(a, factor);
  return result;
}

Interval operator*(const Interval& a, const Interval& b) {
  if (a.is_empty() || b.is_empty()) return Interval::empty();
  if (a.is_finite() && b.is_finite()) {
    const std::array corners{*a.low * *b.low, *a.low * *b.high, *a.high * *b.low, *a.high * *b.high};
    const auto [low, high] = std::ranges::minmax_element(corners);
    return {*low, *high};
  }
  // The product with one end of `b`; an infinite end keeps only the sign of `a`.
  const auto times_end = [&a](const std::optional<Integer>& end, int direction) {
    if (end) return a * *end;
    if (a == Interval::point(0)) return a;
    if (a.at_least(0)) return Interval{0, std::nullopt} * Integer(direction);
    if (a.at_most(0)) return Interval{std::nullopt, 0} * Integer(direction);
    return Interval::all();
  };
  Interval result = join(times_end(b.low, -1), times_end(b.high, 1));
  // A half-line away from zero times another stays away from zero.
  if (!b.is_finite() && !a.contains(0) && !b.contains(0)) {
    const Integer nearest = (a.at_least(0) ? *a.low : *a.high) * (b.low ? *b.low : *b.high);
    result =
        meet(result, nearest.sign() > 0 ? Interval{nearest, std::nullopt} : Interval{std::nullopt, nearest});
  }
  return result;
}

std::string to_string(const Interval& interval) {
  if (interval.is_empty()) return "[]";
  return "[" + (interval.low ? interval.low->to_string() : "-inf") + ", " +
         (interval.high ? interval.high->to_string() : "+inf") + "]";
}

}  // namespace stratify
