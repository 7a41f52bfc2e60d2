#pragma once

#include "certify/range.h"

namespace stratify::certify::signals {

/// The real numbers from `low` to `high`. Arithmetic rounds outwards, and only if it is not exact. An
/// infinite end is never attained.
struct Enclosure {
  double low = 0;
  double high = 0;

  static Enclosure point(double value) { return {value, value}; }
  static Enclosure all() { return {-infinity, infinity}; }
  /// Serves `hull` and `intersection`, but no arithmetic.
  static Enclosure none() { return {infinity, -infinity}; }
  /// For a range that `is_real`. An empty one gives zero, since no execution has its value.
  static Enclosure of(const Range& range);

  bool is_empty() const { return low > high; }
  bool is_zero() const { return low == 0 && high == 0; }
  bool is_finite() const { return low > -infinity && high < infinity; }
  double magnitude() const { return -low > high ? -low : high; }
  double middle() const { return low == high ? low : low / 2 + high / 2; }
  friend bool operator==(const Enclosure&, const Enclosure&) = default;
};

inline Enclosure operator-(const Enclosure& a) { return {-a.high, -a.low}; }
Enclosure operator+(const Enclosure& a, const Enclosure& b);
inline Enclosure operator-(const Enclosure& a, const Enclosure& b) { return a + -b; }
Enclosure operator*(const Enclosure& a, const Enclosure& b);
/// All numbers, if `a` holds zero.
Enclosure inverse(const Enclosure& a);
Enclosure hull(const Enclosure& a, const Enclosure& b);
Enclosure intersection(const Enclosure& a, const Enclosure& b);

/// Whether the values are integers or finite floats.
bool is_real(const Range& range);

/// The integers within; or the floats within and the next one at each end, which also covers what any member
/// rounds to.
Range values_around(const Enclosure& numbers, ir::Type type);

}  // namespace stratify::certify::signals
