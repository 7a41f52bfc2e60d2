#include "values/domain/ints.h"

#include <algorithm>
#include <numeric>

namespace stratify::values {
namespace {

bool fits_word(Wide value) { return value == static_cast<std::int64_t>(value); }

/// Division of 128 bits is slow, and seldom needed.
Wide quotient_of_naturals(Wide value, Wide divisor) {
  if (divisor == 1) return value;
  if (((value | divisor) >> 64) != 0) return value / divisor;
  return static_cast<std::uint64_t>(value) / static_cast<std::uint64_t>(divisor);
}

}  // namespace

Wide modulo(Wide value, Wide modulus) {
  if ((modulus & (modulus - 1)) == 0) return value & (modulus - 1);
  const Wide rest = fits_word(value) && fits_word(modulus)
                        ? static_cast<std::int64_t>(value) % static_cast<std::int64_t>(modulus)
                        : value % modulus;
  return rest < 0 ? rest + modulus : rest;
}

Wide floor_divide(Wide value, Wide divisor) {
  return value >= 0 ? quotient_of_naturals(value, divisor)
                    : -quotient_of_naturals(divisor - 1 - value, divisor);
}

Wide gcd(Wide a, Wide b) {
  a = a < 0 ? -a : a;
  b = b < 0 ? -b : b;
  if (a == 1 || b == 1) return 1;
  while (b != 0 && ((a | b) >> 64) != 0) a = std::exchange(b, a % b);
  return b == 0 ? a : std::gcd(static_cast<std::uint64_t>(a), static_cast<std::uint64_t>(b));
}

unsigned bit_width(Wide value) {
  const Wide magnitude = value < 0 ? -value : value;
  const auto top = static_cast<std::uint64_t>(magnitude >> 64);
  return top != 0 ? 64 + std::bit_width(top) : std::bit_width(static_cast<std::uint64_t>(magnitude));
}

Integer to_integer(Wide value) {
  if (fits_word(value)) return static_cast<std::int64_t>(value);
  return (Integer(static_cast<std::int64_t>(value >> 64)) << 64) + static_cast<std::uint64_t>(value);
}

Ints Ints::range(Wide low, Wide high, Wide stride) {
  // No finite bound lies beyond an infinite one, however large it is.
  if (low > high && low > -infinity && high < infinity) return {};
  if (low <= -infinity || high >= infinity)
    return {std::clamp(low, -infinity, infinity - 1), std::clamp(high, 1 - infinity, infinity), 1, dense};
  if ((stride >> 64) != 0) stride = std::min(stride & -stride, Wide{1} << 63);
  const Wide steps = stride == 0 ? 0 : quotient_of_naturals(high - low, stride);
  if (steps == 0) return {low, low, 0, 1};
  const auto step = static_cast<std::uint64_t>(stride);
  return {low, low + steps * step, step, steps < most_listed ? UINT64_MAX >> (63 - steps) : dense};
}

Ints Ints::listed(Wide low, std::uint64_t stride, std::uint64_t members) {
  if (members == 0) return {};
  const int first = std::countr_zero(members);
  low += Wide{stride} * first;
  members >>= first;
  if (members == 1) return {low, low, 0, 1};
  const int last = std::bit_width(members) - 1;
  int spacing = last;
  for (std::uint64_t rest = members - 1; rest != 0 && spacing > 1; rest &= rest - 1)
    spacing = std::gcd(spacing, std::countr_zero(rest));
  const Wide high = low + Wide{stride} * last;
  if (spacing == 1 || (stride >> 57) != 0) return {low, high, stride, members};
  std::uint64_t packed = 0;
  for (; members != 0; members &= members - 1)
    packed |= std::uint64_t{1} << (std::countr_zero(members) / spacing);
  return {low, high, stride * spacing, packed};
}

Ints Ints::of(const Integer& value) {
  if (value.fits_int64()) return point(value.to_int64());
  if (value.bit_width() > 125) return point(value.sign() * infinity);
  const Integer half = value & UINT32_MAX;
  return point((of(value >> 32).low_ * (Wide{1} << 32)) + half.to_int64());
}

Ints Ints::of(ir::Type type) {
  if (!type.is_integer() || type.bits == 0) return all();
  const Wide size = Wide{1} << std::min(type.bits - (type.is_signed ? 1 : 0), 126);
  return range(type.is_signed ? -size : 0, size - 1);
}

Ints Ints::of(std::span<const Wide> members) {
  if (members.empty()) return {};
  const auto [low, high] = std::ranges::minmax(members);
  if (low <= -infinity || high >= infinity) return range(low, high);
  Wide stride = 0;
  for (const Wide member : members) stride = gcd(stride, member - low);
  Ints result = range(low, high, stride);
  if (!result.is_listed()) return std::ranges::count(members, 0) == 0 ? result.without(0) : result;
  if (result.is_point()) return result;
  result.members_ = 0;
  for (const Wide member : members)
    result.members_ |= std::uint64_t{1} << quotient_of_naturals(member - low, result.stride_);
  return result;
}

Wide Ints::count() const {
  if (is_listed()) return std::popcount(members_);
  if (is_empty()) return 0;
  return is_finite() ? quotient_of_naturals(high_ - low_, stride_) + 1 : infinity;
}

bool Ints::has_inside(Wide value) const {
  const Wide place = quotient_of_naturals(value - low_, stride_);
  if (place * stride_ != value - low_) return false;
  return is_listed() ? ((members_ >> place) & 1) != 0 : members_ == dense || value != 0;
}

bool Ints::is_congruent(Wide residue, std::uint64_t modulus) const {
  return modulus == 1 || (modulo(stride_, modulus) == 0 && modulo(low_ - residue, modulus) == 0);
}

bool Ints::includes(const Ints& other) const {
  if (other.is_empty()) return true;
  if (other.low_ < low_ || other.high_ > high_) return false;
  if (is_point()) return true;
  if (!other.is_congruent(low_, stride_)) return false;
  if (!has_gaps()) return true;
  if (!is_listed()) return !other.contains(0);
  bool has_all = other.is_listed();
  if (has_all) other.for_each([&](Wide member) { has_all = has_all && has_inside(member); });
  return has_all;
}

Ints Ints::narrowed(Wide low, Wide high) const {
  low = std::max(std::min(low, infinity - 1), low_);
  high = std::min(std::max(high, 1 - infinity), high_);
  if (low > high) return {};
  if (is_point()) return *this;
  low += modulo(low_ - low, stride_);
  if (low > high) return {};
  if (!is_listed()) {
    const Ints result = range(low, high, stride_);
    return members_ == lacks_zero ? result.without(0) : result;
  }
  const std::uint64_t rest = members_ >> quotient_of_naturals(low - low_, stride_);
  return listed(low, stride_, rest & (UINT64_MAX >> (63 - quotient_of_naturals(high - low, stride_))));
}

Ints Ints::without(Wide value) const {
  if (!contains(value)) return *this;
  if (is_point()) return {};
  if (is_listed())
    return listed(low_, stride_,
                  members_ ^ (std::uint64_t{1} << quotient_of_naturals(value - low_, stride_)));
  if (value == low_) return narrowed(value + 1, high_);
  if (value == high_) return narrowed(low_, value - 1);
  return value == 0 ? Ints(low_, high_, stride_, lacks_zero) : *this;
}

Ints Ints::shifted(Wide amount) const {
  if (is_empty() || amount == 0) return *this;
  const Wide low = low_ <= -infinity ? low_ : low_ + amount;
  const Wide high = high_ >= infinity ? high_ : high_ + amount;
  if (low <= -infinity || high >= infinity) return range(std::min(low, high), std::max(low, high));
  return {low, high, stride_, is_listed() ? members_ : dense};
}

Ints join(const Ints& a, const Ints& b) {
  if (a.includes(b)) return a;
  if (b.includes(a)) return b;
  Ints result = Ints::range(std::min(a.low_, b.low_), std::max(a.high_, b.high_),
                            gcd(gcd(a.stride_, b.stride_), a.low_ - b.low_));
  if (!result.is_listed()) return a.contains(0) || b.contains(0) ? result : result.without(0);
  result.members_ = 0;
  for (const Ints* side : {&a, &b}) {
    if (side->stride_ == result.stride_) {
      result.members_ |= side->members_ << quotient_of_naturals(side->low_ - result.low_, result.stride_);
      continue;
    }
    side->for_each([&](Wide member) {
      result.members_ |= std::uint64_t{1} << quotient_of_naturals(member - result.low_, result.stride_);
    });
  }
  return result;
}

Ints meet(const Ints& a, const Ints& b) {
  if (a.is_empty() || b.is_empty()) return {};
  if (b.stride_ == 1 && !b.has_gaps()) return a.clipped(b.low_, b.high_);
  if (a.stride_ == 1 && !a.has_gaps()) return b.clipped(a.low_, a.high_);
  if (a.is_listed()) return a.filtered([&](Wide member) { return b.contains(member); });
  if (b.is_listed()) return b.filtered([&](Wide member) { return a.contains(member); });
  if (modulo(a.low_ - b.low_, gcd(a.stride_, b.stride_)) != 0) return {};
  const auto [sparse, other] = a.stride_ >= b.stride_ ? std::pair(&a, &b) : std::pair(&b, &a);
  const Ints result = sparse->clipped(other->low_, other->high_);
  return other->contains(0) ? result : result.without(0);
}

}  // namespace stratify::values
