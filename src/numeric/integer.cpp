#include "numeric/integer.h"

#include <gmpxx.h>

#include <bit>
#include <cmath>
#include <numeric>

namespace stratify {

struct Integer::Big {
  static mpz_class* stored(const Integer& value) { return std::bit_cast<mpz_class*>(value.low_); }

  static mpz_class from(Wide value) {
    mpz_class result(static_cast<std::int64_t>(value >> 64));
    result <<= 64;
    result += static_cast<std::uint64_t>(value);
    return result;
  }

  static mpz_class from(const Integer& value) { return value.is_big() ? *stored(value) : from(value.wide()); }

  /// Each value has one representation, so that inline values compare by their bits.
  static Integer to_integer(mpz_class value) {
    Integer result;
    const mpz_class high = value >> 64;
    if (high < inline_limit && high >= -inline_limit) {
      result.high_ = high.get_si();
      result.low_ = mpz_class(value - (high << 64)).get_ui();
    } else {
      result.high_ = big_tag;
      result.low_ = std::bit_cast<std::uint64_t>(new mpz_class(std::move(value)));
    }
    return result;
  }

  template <typename Number>
  static Number apply(Operation operation, const Number& a, const Number& b) {
    switch (operation) {
      case Operation::add:
        return a + b;
      case Operation::subtract:
        return a - b;
      case Operation::multiply:
        return a * b;
      case Operation::divide:
        return a / b;
      case Operation::remainder:
        return a % b;
      case Operation::bit_and:
        return a & b;
      case Operation::bit_or:
        return a | b;
      case Operation::bit_xor:
        break;
    }
    return a ^ b;
  }
};

std::uint64_t Integer::duplicate(std::uint64_t address) {
  return std::bit_cast<std::uint64_t>(new mpz_class(*std::bit_cast<mpz_class*>(address)));
}

void Integer::release(std::uint64_t address) noexcept { delete std::bit_cast<mpz_class*>(address); }

int Integer::big_sign() const { return sgn(*Big::stored(*this)); }

Integer Integer::promote(Wide value) { return Big::to_integer(Big::from(value)); }

int Integer::compare_big(const Integer& a, const Integer& b) {
  if (!b.is_big()) return a.big_sign();
  if (!a.is_big()) return -b.big_sign();
  return cmp(*Big::stored(a), *Big::stored(b));
}

Integer Integer::slow(Operation operation, const Integer& a, const Integer& b) {
  const bool may_overflow = operation == Operation::multiply && a.bit_width() + b.bit_width() > 126;
  if (!a.is_big() && !b.is_big() && !may_overflow)
    return from_wide(Big::apply(operation, a.wide(), b.wide()));
  return Big::to_integer(Big::apply(operation, Big::from(a), Big::from(b)));
}

std::optional<Integer> Integer::parse(const std::string& text) {
  const std::size_t first_digit = text.starts_with('-') ? 1 : 0;
  if (text.size() == first_digit || text.find_first_not_of("0123456789", first_digit) != std::string::npos)
    return std::nullopt;
  return Big::to_integer(mpz_class(text, 10));
}

Integer Integer::truncate(double value) {
  if (std::abs(value) < 0x1p62) return static_cast<std::int64_t>(value);
  return Big::to_integer(mpz_class(value));
}

double Integer::to_double() const {
  if (!is_big()) return static_cast<double>(wide());
  return bit_width() > 1024 ? sign() * HUGE_VAL : Big::stored(*this)->get_d();
}

std::string Integer::to_string() const {
  return fits_int64() ? std::to_string(to_int64()) : Big::from(*this).get_str();
}

unsigned Integer::bit_width() const {
  if (is_big()) return mpz_sizeinbase(Big::stored(*this)->get_mpz_t(), 2);
  const Wide magnitude = high_ < 0 ? -wide() : wide();
  const auto high = static_cast<std::uint64_t>(magnitude >> 64);
  return high != 0 ? 64 + std::bit_width(high) : std::bit_width(static_cast<std::uint64_t>(magnitude));
}

std::size_t Integer::hash() const {
  return is_big() ? Big::stored(*this)->get_ui()
                  : (low_ * 0x9E3779B97F4A7C15U) ^ static_cast<std::uint64_t>(high_);
}

Integer Integer::operator<<(unsigned count) const {
  if (bit_width() + count <= 126) return from_wide(wide() << count);
  return Big::to_integer(Big::from(*this) << count);
}

Integer Integer::operator>>(unsigned count) const {
  if (!is_big()) return from_wide(wide() >> std::min(count, 127U));
  return Big::to_integer(Big::from(*this) >> count);
}

Integer gcd(const Integer& a, const Integer& b) {
  if (a == 1 || b == 1) return 1;
  if (a.is_zero()) return abs(b);
  if (b.is_zero()) return abs(a);
  if (a.is_big() || b.is_big())
    return Integer::Big::to_integer(gcd(Integer::Big::from(a), Integer::Big::from(b)));
  if (a.bit_width() < 64 && b.bit_width() < 64) return std::gcd(a.to_int64(), b.to_int64());
  return gcd(b, a % b);
}

Integer floor_divide(const Integer& a, const Integer& b) {
  Integer quotient = a / b;
  if (a.sign() * b.sign() < 0 && quotient * b != a) quotient -= 1;
  return quotient;
}

Integer modulo(const Integer& a, const Integer& b) {
  Integer remainder = a % b;
  return remainder.sign() < 0 ? remainder + abs(b) : remainder;
}

}  // namespace stratify
