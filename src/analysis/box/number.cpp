#include "analysis/box/number.h"

#include <algorithm>

namespace stratify::analysis {
namespace {

/// Longer bounds are dropped, so that repeated products cannot eat the memory.
constexpr unsigned most_bits = 2048;

bool is_congruent(const Integer& a, const Integer& b, const Integer& modulus) {
  return modulus == 1 || (modulus.is_zero() ? a == b : ((a - b) % modulus).is_zero());
}

/// `result`, with the holes that `is_hole` names.
template <typename Predicate>
Number with_holes(Number result, const Predicate& is_hole) {
  for (int value = 0; value < Number::hole_count; ++value) {
    if (result.range().contains(value) && is_hole(value)) result = result.without(value);
  }
  return result;
}

/// Some x with a * x congruent to gcd(a, b) modulo b.
Integer bezout(Integer a, Integer b) {
  Integer x = 1;
  Integer y = 0;
  while (!b.is_zero()) {
    const Integer quotient = a / b;
    a = std::exchange(b, a - quotient * b);
    x = std::exchange(y, x - quotient * y);
  }
  return x;
}

}  // namespace

Number Number::truth(bool may_be_false, bool may_be_true) {
  if (may_be_false != may_be_true) return Integer(may_be_true);
  return may_be_true ? Interval{0, 1} : Interval::empty();
}

void Number::reduce() {
  const auto is_huge = [](const Integer& value) {
    return !value.is_inline() && value.bit_width() > most_bits;
  };
  if (modulus_.is_zero()) {
    range_ = meet(range_, Interval::point(residue_));
    modulus_ = 1;
  }
  if (range_.low && is_huge(*range_.low)) range_.low.reset();
  if (range_.high && is_huge(*range_.high)) range_.high.reset();
  if (modulus_ == 1 || is_huge(modulus_)) {
    modulus_ = 1;
    residue_ = 0;
  } else {
    residue_ = modulo(residue_, modulus_);
    if (range_.low) *range_.low += modulo(residue_ - *range_.low, modulus_);
    if (range_.high) *range_.high -= modulo(*range_.high - residue_, modulus_);
  }
  if (!range_.is_finite() || *range_.low < *range_.high) return;
  if (*range_.low == *range_.high) {
    modulus_ = 0;
    residue_ = *range_.low;
  } else {
    range_ = Interval::empty();
    modulus_ = 1;
    residue_ = 0;
  }
}

bool Number::contains(const Integer& value) const {
  if (holes_ != 0 && value >= 0 && value < hole_count && has_hole(static_cast<int>(value.to_int64())))
    return false;
  return range_.contains(value) && is_congruent(value, residue_, modulus_);
}

Number Number::without(const Integer& value) const {
  if (!contains(value)) return *this;
  if (range_.low != value && range_.high != value) {
    Number result = *this;
    if (value >= 0 && value < hole_count) result.holes_ |= 1 << value.to_int64();
    return result;
  }
  const Interval rest =
      range_.low == value ? Interval{value + 1, range_.high} : Interval{range_.low, value - 1};
  return with_holes({rest, modulus_, residue_}, [&](int hole) { return has_hole(hole); });
}

bool leq(const Number& a, const Number& b) {
  if (a.is_point()) return b.contains(a.value());
  if (b.is_dense()) return leq(a.range(), b.range());
  if (a.is_empty()) return true;
  if (!leq(a.range(), b.range()) || !is_congruent(a.modulus(), 0, b.modulus()) ||
      !is_congruent(a.residue(), b.residue(), b.modulus()))
    return false;
  return !(b.has_hole(0) && a.contains(0)) && !(b.has_hole(1) && a.contains(1));
}

Number join(const Number& a, const Number& b) {
  if (a.is_empty() || a == b) return b;
  if (b.is_empty()) return a;
  const bool has_no_step = a.modulus() == 1 || b.modulus() == 1;
  const Integer modulus = has_no_step ? 1 : gcd(gcd(a.modulus(), b.modulus()), a.residue() - b.residue());
  return with_holes({join(a.range(), b.range()), modulus, a.residue()},
                    [&](int value) { return !a.contains(value) && !b.contains(value); });
}

Number meet(const Number& a, const Number& b) {
  if (a.is_point()) return b.contains(a.value()) ? a : Number::empty();
  if (b.is_point()) return a.contains(b.value()) ? b : Number::empty();
  if (a.is_dense() && b.is_dense()) return meet(a.range(), b.range());
  Integer modulus = a.modulus();
  Integer residue = a.residue();
  if (b.modulus() != 1) {
    // The Chinese remainder theorem.
    const Integer common = gcd(a.modulus(), b.modulus());
    if (!is_congruent(a.residue(), b.residue(), common)) return Number::empty();
    residue += (b.residue() - a.residue()) / common * bezout(a.modulus(), b.modulus()) * a.modulus();
    modulus *= b.modulus() / common;
  }
  return with_holes({meet(a.range(), b.range()), modulus, residue},
                    [&](int value) { return a.has_hole(value) || b.has_hole(value); });
}

Number widen(const Number& a, const Number& b, std::span<const Integer> thresholds) {
  if (a.is_empty() || b.is_empty()) return join(a, b);
  const Number both = join(a, b);
  Interval range = widen(a.range(), both.range());
  if (const std::optional<Integer>& high = both.range().high; high && !range.high) {
    const auto next = std::ranges::lower_bound(thresholds, *high);
    if (next != thresholds.end()) range.high = *next;
  }
  if (const std::optional<Integer>& low = both.range().low; low && !range.low) {
    const auto past = std::ranges::upper_bound(thresholds, *low);
    if (past != thresholds.begin()) range.low = *std::prev(past);
  }
  return with_holes({range, both.modulus(), both.residue()},
                    [&](int value) { return both.range().contains(value) && !both.contains(value); });
}

}  // namespace stratify::analysis
