#pragma once

#include <cstdint>

#include "numeric/interval.h"

namespace stratify::ir {

/// The type of a scalar value.
struct Type {
  enum class Kind : std::uint8_t { integer, floating, pointer };

  Kind kind = Kind::integer;
  bool is_signed = true;
  /// Zero for the mathematical integers. A floating type of 32 or 64 bits is IEEE 754's binary32 or binary64;
  /// of any other floating type nothing is known.
  std::uint16_t bits = 0;

  static constexpr Type unbounded() { return {}; }
  static constexpr Type integer(unsigned bits, bool is_signed) {
    return {Kind::integer, is_signed, static_cast<std::uint16_t>(bits)};
  }
  static constexpr Type boolean() { return integer(1, false); }
  static constexpr Type floating(unsigned bits) {
    return {Kind::floating, true, static_cast<std::uint16_t>(bits)};
  }
  static constexpr Type pointer() { return {Kind::pointer, false, 0}; }

  bool is_integer() const { return kind == Kind::integer; }
  bool is_floating() const { return kind == Kind::floating; }
  /// Whether this is a floating type of which something is known.
  bool is_ieee() const { return is_floating() && (bits == 32 || bits == 64); }
  bool is_pointer() const { return kind == Kind::pointer; }

  /// The values of an integer type.
  Interval range() const {
    if (bits == 0) return Interval::all();
    if (bits <= 64) {
      const std::uint64_t high = UINT64_MAX >> (64 - bits) >> (is_signed ? 1 : 0);
      return {is_signed ? -static_cast<std::int64_t>(high) - 1 : 0, high};
    }
    const Integer size = Integer::power_of_two(is_signed ? bits - 1 : bits);
    return {is_signed ? -size : Integer(), size - 1};
  }

  /// The value of an integer type that is congruent to `value`.
  Integer wrap(const Integer& value) const {
    if (bits == 0) return value;
    const Integer low = *range().low;
    return ((value - low) & (Integer::power_of_two(bits) - 1)) + low;
  }

  friend bool operator==(const Type&, const Type&) = default;
};

}  // namespace stratify::ir
