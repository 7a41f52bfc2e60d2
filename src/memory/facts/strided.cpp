#include "memory/facts/strided.h"

#include <algorithm>
#include <numeric>
#include <utility>

namespace stratify::memory {
namespace {

template <typename Number>
Number floor_modulo(Number value, std::int64_t modulus) {
  if ((modulus & (modulus - 1)) == 0) return value & (modulus - 1);
  const auto narrow = static_cast<std::int64_t>(value);
  const Number remainder = narrow == value ? narrow % modulus : value % modulus;
  return remainder < 0 ? remainder + modulus : remainder;
}

template <typename Number>
Number common_divisor(Number a, Number b) {
  while (b != 0) a = std::exchange(b, a % b);
  return a < 0 ? -a : a;
}

}  // namespace

Strided Strided::make(Wide low, Wide high, Wide stride, Wide residue) {
  if (low > high || (stride == 0 && (residue < low || residue > high))) return {};
  if (stride == 0) low = high = residue;
  if (stride == 0 || stride >= infinity) stride = 1;
  const auto step = static_cast<std::int64_t>(stride);
  residue = floor_modulo(residue, step);
  if (low > -infinity) low += floor_modulo(residue - low, step);
  if (high < infinity) high -= floor_modulo(high - residue, step);
  if (low > high) return {};
  // A set that lies wholly past one end keeps a finite bound short of that end.
  if (low >= infinity) return make(infinity / 2, infinity, 1, 0);
  if (high <= -infinity) return make(-infinity, -infinity / 2, 1, 0);
  Strided result;
  result.low_ = static_cast<std::int64_t>(std::max<Wide>(low, -infinity));
  result.high_ = static_cast<std::int64_t>(std::min<Wide>(high, infinity));
  result.stride_ = low == high ? 0 : static_cast<std::int64_t>(stride);
  result.residue_ = static_cast<std::int64_t>(low == high ? low : residue);
  return result;
}

Strided Strided::of(ir::Type type) {
  if (!type.is_integer() || type.bits == 0) return all();
  const Wide size = Wide{1} << std::min(type.is_signed ? type.bits - 1 : type.bits, 64);
  return make(type.is_signed ? -size : 0, size - 1, 1, 0);
}

std::int64_t Strided::count() const {
  if (stride_ == 0) return is_empty() ? 0 : 1;
  return is_finite() ? (high_ - low_) / stride_ + 1 : infinity;
}

bool Strided::includes(const Strided& other) const {
  if (other.is_empty()) return true;
  if (other.low_ < low_ || other.high_ > high_) return false;
  return stride_ <= 1 || (other.stride_ % stride_ == 0 && (other.residue_ - residue_) % stride_ == 0);
}

Strided Strided::clipped(std::int64_t low, std::int64_t high) const {
  const Strided bounds = range(low, high);
  return make(std::max(wide_low(), bounds.wide_low()), std::min(wide_high(), bounds.wide_high()), stride_,
              residue_);
}

Strided Strided::wrapped(ir::Type type) const {
  const Strided values = of(type);
  if (is_empty() || type.bits == 0 || (is_finite() && values.includes(*this))) return *this;
  if (is_point()) return of(type.wrap(low_));
  if (is_finite() && values.is_finite()) {
    const Strided moved = *this + of(type.wrap(low_) - low_);
    if (values.includes(moved)) return moved;
  }
  const std::int64_t modulus = std::int64_t{1} << std::min<int>(type.bits, 32);
  return make(values.wide_low(), values.wide_high(), std::gcd(stride_, modulus), residue_);
}

Strided join(const Strided& a, const Strided& b) {
  if (a.is_empty() || b.is_empty()) return a.is_empty() ? b : a;
  return Strided::make(std::min(a.low_, b.low_), std::max(a.high_, b.high_),
                       std::gcd(std::gcd(a.stride_, b.stride_), a.residue_ - b.residue_), a.residue_);
}

Strided operator+(const Strided& a, const Strided& b) {
  if (a.is_empty() || b.is_empty()) return {};
  return Strided::make(a.wide_low() + b.wide_low(), a.wide_high() + b.wide_high(),
                       std::gcd(a.stride_, b.stride_), a.residue_ + b.residue_);
}

Strided operator*(const Strided& a, const Strided& b) {
  using Wide = Strided::Wide;
  if (a.is_empty() || b.is_empty()) return {};
  const auto [low, high] = std::minmax({a.wide_low() * b.wide_low(), a.wide_low() * b.wide_high(),
                                        a.wide_high() * b.wide_low(), a.wide_high() * b.wide_high()});
  const Wide stride =
      common_divisor(common_divisor(Wide{a.stride_} * b.stride_, Wide{a.stride_} * b.residue_),
                     Wide{a.residue_} * b.stride_);
  return Strided::make(low, high, stride, Wide{a.residue_} * b.residue_);
}

Strided overlaps(const Span& a, const Span& b) {
  if (a.bytes <= 0 || b.bytes <= 0 || a.offsets.low() - b.offsets.high() >= b.bytes ||
      b.offsets.low() - a.offsets.high() >= a.bytes)
    return {};
  return (a.offsets - b.offsets).clipped(1 - a.bytes, b.bytes - 1);
}

}  // namespace stratify::memory
