#pragma once

#include <compare>
#include <concepts>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <utility>

namespace stratify {

/// An exact integer. Values below 2^126 in magnitude, which covers every 64-bit bound and most of their
/// products, are held inline; larger ones move to GMP.
class Integer {
 public:
  Integer() = default;
  template <std::integral T>
    requires(sizeof(T) <= 8)
  Integer(T value) {
    set_inline(value);
  }
  Integer(const Integer& other) : low_(other.low_), high_(other.high_) {
    if (is_big()) [[unlikely]]
      low_ = duplicate(low_);
  }
  Integer(Integer&& other) noexcept : low_(other.low_), high_(other.high_) { other.high_ = 0; }
  Integer& operator=(Integer other) noexcept {
    std::swap(low_, other.low_);
    std::swap(high_, other.high_);
    return *this;
  }
  ~Integer() {
    if (is_big()) [[unlikely]]
      release(low_);
  }

  static Integer power_of_two(unsigned exponent) {
    return exponent < 126 ? from_wide(Wide{1} << exponent) : Integer(1) << exponent;
  }
  /// Decimal digits with an optional minus sign; nothing if `text` is anything else.
  static std::optional<Integer> parse(const std::string& text);
  /// Rounds a finite number towards zero.
  static Integer truncate(double value);

  bool is_inline() const { return !is_big(); }
  bool fits_int64() const { return high_ == static_cast<std::int64_t>(low_) >> 63; }
  /// Requires `fits_int64()`.
  std::int64_t to_int64() const { return static_cast<std::int64_t>(low_); }
  /// Within one unit in the last place; infinite past the range of `double`.
  double to_double() const;
  std::string to_string() const;
  bool is_zero() const { return low_ == 0 && high_ == 0; }
  int sign() const {
    if (is_big()) return big_sign();
    return high_ < 0 ? -1 : static_cast<int>(!is_zero());
  }
  /// The number of bits in the magnitude.
  unsigned bit_width() const;
  std::size_t hash() const;

  friend Integer operator+(const Integer& a, const Integer& b) {
    if (a.is_big() || b.is_big()) [[unlikely]]
      return slow(Operation::add, a, b);
    return from_wide(a.wide() + b.wide());
  }
  friend Integer operator-(const Integer& a, const Integer& b) {
    if (a.is_big() || b.is_big()) [[unlikely]]
      return slow(Operation::subtract, a, b);
    return from_wide(a.wide() - b.wide());
  }
  friend Integer operator*(const Integer& a, const Integer& b) {
    if (a.fits_int64() && b.fits_int64()) return from_wide(static_cast<Wide>(a.to_int64()) * b.to_int64());
    return slow(Operation::multiply, a, b);
  }
  /// Division and remainder truncate, as in C. The divisor must not be zero.
  friend Integer operator/(const Integer& a, const Integer& b) {
    if (a.fits_int64() && b.fits_int64() && b.to_int64() != -1) return a.to_int64() / b.to_int64();
    return slow(Operation::divide, a, b);
  }
  friend Integer operator%(const Integer& a, const Integer& b) {
    if (a.fits_int64() && b.fits_int64() && b.to_int64() != -1) return a.to_int64() % b.to_int64();
    return slow(Operation::remainder, a, b);
  }
  /// Bit operations read two's complement of unbounded width; a right shift rounds down.
  friend Integer operator&(const Integer& a, const Integer& b) {
    return a.is_big() || b.is_big() ? slow(Operation::bit_and, a, b) : from_wide(a.wide() & b.wide());
  }
  friend Integer operator|(const Integer& a, const Integer& b) { return slow(Operation::bit_or, a, b); }
  friend Integer operator^(const Integer& a, const Integer& b) { return slow(Operation::bit_xor, a, b); }
  Integer operator<<(unsigned count) const;
  Integer operator>>(unsigned count) const;
  Integer operator-() const { return Integer() - *this; }
  Integer& operator+=(const Integer& other) { return *this = *this + other; }
  Integer& operator-=(const Integer& other) { return *this = *this - other; }
  Integer& operator*=(const Integer& other) { return *this = *this * other; }
  Integer& operator/=(const Integer& other) { return *this = *this / other; }

  friend bool operator==(const Integer& a, const Integer& b) {
    return a.high_ == b.high_ && (a.low_ == b.low_ || (a.is_big() && compare_big(a, b) == 0));
  }
  friend std::strong_ordering operator<=>(const Integer& a, const Integer& b) {
    if (a.is_big() || b.is_big()) [[unlikely]]
      return compare_big(a, b) <=> 0;
    return a.wide() <=> b.wide();
  }

  /// The greatest common divisor, never negative.
  friend Integer gcd(const Integer& a, const Integer& b);

 private:
  __extension__ using Wide = __int128;
  enum class Operation { add, subtract, multiply, divide, remainder, bit_and, bit_or, bit_xor };
  struct Big;
  static constexpr std::int64_t big_tag = INT64_MIN;
  static constexpr std::int64_t inline_limit = std::int64_t{1} << 62;

  bool is_big() const { return high_ == big_tag; }
  Wide wide() const { return (static_cast<Wide>(high_) << 64) | low_; }
  void set_inline(Wide value) {
    low_ = static_cast<std::uint64_t>(value);
    high_ = static_cast<std::int64_t>(value >> 64);
  }
  static Integer from_wide(Wide value) {
    const auto high = static_cast<std::int64_t>(value >> 64);
    if (high >= inline_limit || high < -inline_limit) [[unlikely]]
      return promote(value);
    Integer result;
    result.set_inline(value);
    return result;
  }
  [[gnu::cold]] static Integer promote(Wide value);
  [[gnu::cold]] static Integer slow(Operation operation, const Integer& a, const Integer& b);
  [[gnu::cold, gnu::pure]] static int compare_big(const Integer& a, const Integer& b);
  [[gnu::cold, gnu::pure]] int big_sign() const;
  // These take no `this`, so that an inline value can stay in registers.
  [[gnu::cold]] static std::uint64_t duplicate(std::uint64_t address);
  [[gnu::cold]] static void release(std::uint64_t address) noexcept;

  std::uint64_t low_ = 0;  // The address of the GMP integer when `high_` is `big_tag`.
  std::int64_t high_ = 0;
};

Integer gcd(const Integer& a, const Integer& b);
inline Integer abs(const Integer& value) { return value.sign() < 0 ? -value : value; }
Integer floor_divide(const Integer& a, const Integer& b);
inline Integer ceil_divide(const Integer& a, const Integer& b) { return -floor_divide(-a, b); }
/// The remainder in [0, |b|).
Integer modulo(const Integer& a, const Integer& b);

}  // namespace stratify
