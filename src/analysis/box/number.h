#pragma once

#include <cstdint>
#include <span>

#include "ir/type.h"

namespace stratify::analysis {

/// A set of integers: those in a range that have one residue, with zero and one perhaps left out. The two
/// holes let `d != 0` guard a division, and keep a null or dangling pointer out of a set of objects.
class Number {
 public:
  static constexpr int hole_count = 2;

  /// All integers.
  Number() = default;
  Number(const Integer& value) : range_{value, value}, modulus_(0), residue_(value) {}
  Number(Interval range) : range_(std::move(range)) {
    if (!is_plain_range()) reduce();
  }
  /// A modulus of zero leaves the residue alone.
  Number(Interval range, const Integer& modulus, const Integer& residue) : range_(std::move(range)) {
    if (modulus == 1 && is_plain_range()) return;
    modulus_ = modulus;
    residue_ = residue;
    reduce();
  }
  static Number empty() { return Interval::empty(); }
  static Number truth(bool may_be_false, bool may_be_true);

  /// Its ends are members.
  const Interval& range() const { return range_; }
  const Integer& modulus() const { return modulus_; }
  const Integer& residue() const { return residue_; }
  /// Whether a value is left out although the range and the residue allow it.
  bool has_hole(int value) const { return ((holes_ >> value) & 1) != 0; }

  bool is_empty() const { return range_.is_empty(); }
  /// Whether the range says all.
  bool is_dense() const { return holes_ == 0 && modulus_ == 1; }
  bool is_point() const { return modulus_.is_zero(); }
  /// Requires `is_point()`.
  const Integer& value() const { return residue_; }
  bool contains(const Integer& value) const;
  bool may_be_true() const { return !is_empty() && !(is_point() && value().is_zero()); }
  /// A superset of this set less one value.
  Number without(const Integer& value) const;

  friend bool operator==(const Number&, const Number&) = default;

 private:
  /// Whether the range has several members and no huge end, so that `reduce` would leave it alone.
  bool is_plain_range() const {
    const auto& [low, high] = range_;
    return (!low || low->is_inline()) && (!high || high->is_inline()) && (!low || !high || *low < *high);
  }
  void reduce();

  Interval range_;
  Integer modulus_ = 1;
  Integer residue_;
  std::uint8_t holes_ = 0;
};

bool leq(const Number& a, const Number& b);
Number join(const Number& a, const Number& b);
Number meet(const Number& a, const Number& b);
/// A bound that moves goes to the next of the sorted thresholds, or away.
Number widen(const Number& a, const Number& b, std::span<const Integer> thresholds = {});

}  // namespace stratify::analysis
