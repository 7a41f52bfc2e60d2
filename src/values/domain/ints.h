#pragma once

#include <bit>
#include <cstdint>
#include <span>

#include "ir/type.h"

namespace stratify::values {

__extension__ using Wide = __int128;

/// A set of integers: a range with a residue, as in Balakrishnan and Reps's strided intervals. If that has at
/// most 64 places, the set also says which of them are members; otherwise it may leave out zero. A bound of
/// great magnitude becomes infinite, so each operation gives a superset.
class Ints {
 public:
  static constexpr Wide infinity = Wide{1} << 125;
  static constexpr unsigned most_listed = 64;

  /// The empty set.
  Ints() = default;
  static Ints point(Wide value) {
    if (value >= infinity || value <= -infinity) [[unlikely]]
      return range(value, value);
    return {value, value, 0, 1};
  }
  /// From `low`, in steps of `stride`, to at most `high`.
  static Ints range(Wide low, Wide high, Wide stride = 1);
  static Ints all() { return {-infinity, infinity, 1, dense}; }
  static Ints truth(bool may_be_false, bool may_be_true) {
    if (may_be_false == may_be_true) return may_be_true ? Ints(0, 1, 1, 3) : Ints();
    return point(may_be_true ? 1 : 0);
  }
  static Ints of(const Integer& value);
  static Ints of(ir::Type type);
  static Ints of(std::span<const Wide> members);

  bool is_empty() const { return low_ > high_; }
  bool is_point() const { return low_ == high_; }
  bool is_finite() const { return low_ > -infinity && high_ < infinity; }
  bool is(Wide value) const { return low_ == value && high_ == value; }
  /// A finite bound is a member.
  Wide low() const { return low_; }
  Wide high() const { return high_; }
  /// Zero for a point, and one if a bound is infinite.
  std::uint64_t stride() const { return stride_; }
  /// Whether `for_each` can list the members.
  bool is_listed() const { return (members_ & 1) != 0; }
  /// Whether the range and the stride allow more than the members.
  bool has_gaps() const { return is_listed() ? (members_ & (members_ + 1)) != 0 : members_ == lacks_zero; }
  /// Exact for a set that is listed, and otherwise an upper bound.
  Wide count() const;

  template <typename Visit>
  void for_each(const Visit& visit) const {
    for (std::uint64_t rest = members_; rest != 0; rest &= rest - 1)
      visit(low_ + Wide{stride_} * std::countr_zero(rest));
  }
  /// The members of a listed set that pass the test.
  template <typename Test>
  Ints filtered(const Test& passes) const {
    std::uint64_t kept = 0;
    for (std::uint64_t rest = members_; rest != 0; rest &= rest - 1) {
      if (passes(low_ + Wide{stride_} * std::countr_zero(rest))) kept |= rest & -rest;
    }
    return kept == members_ ? *this : listed(low_, stride_, kept);
  }

  bool contains(Wide value) const {
    return low_ <= value && value <= high_ && (is_point() || has_inside(value));
  }
  bool may_be_nonzero() const { return !is_empty() && !is(0); }
  bool includes(const Ints& other) const;
  /// Whether each member is `residue` more than a multiple of `modulus`.
  bool is_congruent(Wide residue, std::uint64_t modulus) const;

  Ints clipped(Wide low, Wide high) const {
    return low <= low_ && high_ <= high ? *this : narrowed(low, high);
  }
  /// A superset of this set less one value.
  Ints without(Wide value) const;
  Ints shifted(Wide amount) const;

  friend Ints join(const Ints& a, const Ints& b);
  friend Ints meet(const Ints& a, const Ints& b);
  friend bool operator==(const Ints&, const Ints&) = default;

 private:
  static constexpr std::uint64_t dense = 0;
  static constexpr std::uint64_t lacks_zero = 2;

  Ints(Wide low, Wide high, std::uint64_t stride, std::uint64_t members)
      : low_(low), high_(high), stride_(stride), members_(members) {}
  static Ints listed(Wide low, std::uint64_t stride, std::uint64_t members);
  bool has_inside(Wide value) const;
  Ints narrowed(Wide low, Wide high) const;

  Wide low_ = 1;
  Wide high_ = 0;
  std::uint64_t stride_ = 0;
  /// If odd, bit `n` says that `low_ + n * stride_` is a member. Otherwise `dense` or `lacks_zero`.
  std::uint64_t members_ = dense;
};

Ints join(const Ints& a, const Ints& b);
Ints meet(const Ints& a, const Ints& b);

/// The remainder in [0, modulus), for a positive modulus.
Wide modulo(Wide value, Wide modulus);
/// Rounds down, for a positive divisor.
Wide floor_divide(Wide value, Wide divisor);
Wide gcd(Wide a, Wide b);
/// The number of bits in the magnitude.
unsigned bit_width(Wide value);
Integer to_integer(Wide value);

}  // namespace stratify::values
