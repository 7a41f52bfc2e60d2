#pragma once

#include <optional>
#include <string>

#include "numeric/integer.h"

namespace stratify {

/// The integers from `low` to `high`. A missing bound is infinite; `low > high` is the empty set.
struct Interval {
  std::optional<Integer> low;
  std::optional<Integer> high;

  static Interval all() { return {}; }
  static Interval empty() { return {1, 0}; }
  static Interval point(const Integer& value) { return {value, value}; }

  bool is_finite() const { return low && high; }
  bool is_all() const { return !low && !high; }
  bool is_empty() const { return is_finite() && *low > *high; }
  bool is_point() const { return is_finite() && *low == *high; }
  bool contains(const Integer& value) const { return (!low || *low <= value) && (!high || value <= *high); }
  bool at_least(const Integer& bound) const { return low && *low >= bound; }
  bool at_most(const Integer& bound) const { return high && *high <= bound; }
  /// Adds `factor`, which is not zero, times `other`. Neither interval is empty.
  void add_multiple(const Interval& other, const Integer& factor) {
    const auto add = [&](std::optional<Integer>& end, const std::optional<Integer>& bound) {
      if (end && bound) {
        *end += *bound * factor;
      } else {
        end.reset();
      }
    };
    const bool is_positive = factor.sign() > 0;
    add(low, is_positive ? other.low : other.high);
    add(high, is_positive ? other.high : other.low);
  }

  friend bool operator==(const Interval&, const Interval&) = default;
};

bool leq(const Interval& a, const Interval& b);
Interval join(const Interval& a, const Interval& b);
Interval meet(const Interval& a, const Interval& b);
/// Drops each bound of `a` that `b` exceeds.
Interval widen(const Interval& a, const Interval& b);

Interval operator-(const Interval& a);
Interval operator+(const Interval& a, const Interval& b);
Interval operator-(const Interval& a, const Interval& b);
Interval operator*(const Interval& a, const Interval& b);
Interval operator*(const Interval& a, const Integer& factor);

std::string to_string(const Interval& interval);

}  // namespace stratify
