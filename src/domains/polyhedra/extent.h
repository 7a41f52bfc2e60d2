#pragma once

#include <optional>

#include "numeric/interval.h"

namespace stratify::domains::polyhedra {

/// A fraction with a positive denominator, not always in lowest terms.
struct Ratio {
  Integer numerator;
  Integer denominator = 1;

  int sign() const { return numerator.sign(); }
  Integer floor() const { return denominator == 1 ? numerator : floor_divide(numerator, denominator); }
  Integer ceil() const { return denominator == 1 ? numerator : ceil_divide(numerator, denominator); }

  Ratio& operator+=(const Ratio& other) {
    if (denominator == other.denominator) {
      numerator += other.numerator;
    } else {
      numerator = numerator * other.denominator + other.numerator * denominator;
      denominator *= other.denominator;
    }
    return *this;
  }
};

/// The exact range of an expression on a non-empty polyhedron. A missing end is infinite.
struct Extent {
  std::optional<Ratio> low;
  std::optional<Ratio> high;

  Extent& operator+=(const Extent& other) {
    add(low, other.low);
    add(high, other.high);
    return *this;
  }

  /// Whether the expression is never negative or, if `is_equality`, always zero.
  bool always(bool is_equality) const {
    return low && low->sign() >= 0 && (!is_equality || (high && high->sign() <= 0));
  }
  /// Whether it is always negative or, if `is_equality`, never zero.
  bool never(bool is_equality) const {
    return (high && high->sign() < 0) || (is_equality && low && low->sign() > 0);
  }

  Interval rounded_inwards() const {
    Interval result;
    if (low) result.low = low->ceil();
    if (high) result.high = high->floor();
    return result.is_empty() ? Interval::empty() : result;
  }
  Interval rounded_outwards() const {
    Interval result;
    if (low) result.low = low->floor();
    if (high) result.high = high->ceil();
    return result;
  }

 private:
  static void add(std::optional<Ratio>& end, const std::optional<Ratio>& other) {
    if (end && other) {
      *end += *other;
    } else {
      end.reset();
    }
  }
};

}  // namespace stratify::domains::polyhedra
