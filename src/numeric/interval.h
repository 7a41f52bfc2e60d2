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
