#include "values/domain/reals.h"

#include <algorithm>
#include <cmath>

namespace stratify::values {
namespace {

using ir::Op;

/// For the four operations, rounding to binary64 and then to binary32 is the same as rounding once
/// (Figueroa).
double rounded(double value, ir::Type type) { return type.bits == 32 ? static_cast<float>(value) : value; }

double next_value(double value, double towards, ir::Type type) {
  if (type.bits == 32) return std::nextafter(static_cast<float>(value), static_cast<float>(towards));
  return std::nextafter(value, towards);
}

double operate(Op op, double a, double b) {
  if (op == Op::add) return a + b;
  if (op == Op::subtract) return a - b;
  return op == Op::multiply ? a * b : a / b;
}

/// The values of the type on both sides of a product.
Reals around_product(double a, double b, ir::Type type) {
  const double near = rounded(a * b, type);
  if (!std::isfinite(a) || !std::isfinite(b) || a == 0 || b == 0) return Reals::point(near);
  // The error of a tiny product may itself round to zero.
  const double error = std::abs(near) < 1e-290 ? std::nan("") : std::fma(a, b, -near);
  return {error >= 0 ? near : next_value(near, -Reals::infinity, type),
          error <= 0 ? near : next_value(near, Reals::infinity, type), false};
}

bool may_be_infinite(const Reals& a) { return std::isinf(a.low) || std::isinf(a.high); }

}  // namespace

Reals Reals::point(double value) {
  return std::isnan(value) ? Reals{infinity, -infinity, true} : Reals{value, value, false};
}

Wide rank_of(double value) {
  const auto magnitude = std::bit_cast<std::int64_t>(std::abs(value));
  return value < 0 ? -magnitude : magnitude;
}

double with_rank(Wide rank) {
  const Wide magnitude = std::min(rank < 0 ? -rank : rank, rank_of(Reals::infinity));
  const auto value = std::bit_cast<double>(static_cast<std::int64_t>(magnitude));
  return rank < 0 ? -value : value;
}

Reals join(const Reals& a, const Reals& b) {
  return {std::min(a.low, b.low), std::max(a.high, b.high), a.may_be_nan || b.may_be_nan};
}

Reals apply(Op op, const Reals& a, const Reals& b, ir::Type type, bool may_fuse) {
  if (a.is_empty() || b.is_empty()) return Reals::none();
  if (!type.is_ieee() || op < Op::add || op > Op::divide) return {};
  if (!a.has_numbers() || !b.has_numbers()) return Reals::point(std::nan(""));
  if (op == Op::divide && b.contains(0)) return {};
  // Rounding is monotone, so the extremes are at the corners.
  Reals result = Reals::none();
  for (const double x : {a.low, a.high}) {
    for (const double y : {b.low, b.high}) {
      result = join(result, may_fuse && op == Op::multiply ? around_product(x, y, type)
                                                           : Reals::point(rounded(operate(op, x, y), type)));
    }
  }
  // Beside a corner that is NaN, any number may come out.
  if (result.may_be_nan) return {};
  const bool zero_meets_infinity =
      (a.contains(0) && may_be_infinite(b)) || (b.contains(0) && may_be_infinite(a));
  result.may_be_nan = a.may_be_nan || b.may_be_nan || (op == Op::multiply && zero_meets_infinity);
  return result;
}

Ints compare(Op op, const Reals& a, const Reals& b) {
  if (a.is_empty() || b.is_empty()) return {};
  const bool ordered = a.has_numbers() && b.has_numbers();
  const bool unordered = a.may_be_nan || b.may_be_nan;
  const bool below = ordered && a.low < b.high;
  const bool above = ordered && a.high > b.low;
  const bool same = ordered && a.low <= b.high && b.low <= a.high;
  switch (op) {
    case Op::less:
      return Ints::truth(unordered || same || above, below);
    case Op::less_equal:
      return Ints::truth(unordered || above, below || same);
    case Op::equal:
      return Ints::truth(unordered || below || above, same);
    default:
      return Ints::truth(same, unordered || below || above);
  }
}

Reals satisfying(Op op, bool outcome, bool is_mirrored, Reals a, const Reals& b, ir::Type type) {
  const bool allows_nan = outcome == (op == Op::not_equal);
  if (!type.is_ieee() || (allows_nan && b.may_be_nan)) return a;
  a.may_be_nan = a.may_be_nan && allows_nan;
  if (op == Op::equal || op == Op::not_equal) {
    if (allows_nan) return a;
    a.low = std::max(a.low, b.low);
    a.high = std::min(a.high, b.high);
    return a;
  }
  const bool is_strict = outcome == (op == Op::less);
  if (outcome != is_mirrored) {
    a.high = std::min(a.high, is_strict ? next_value(b.high, -Reals::infinity, type) : b.high);
  } else {
    a.low = std::max(a.low, is_strict ? next_value(b.low, Reals::infinity, type) : b.low);
  }
  return a;
}

Reals to_reals(const Reals& a, ir::Type type) {
  return type.is_ieee() ? Reals{rounded(a.low, type), rounded(a.high, type), a.may_be_nan} : Reals();
}

Reals to_reals(const Ints& a, ir::Type type) {
  if (a.is_empty()) return Reals::none();
  const auto end = [&](Wide bound, double outwards) {
    if (bit_width(bound) > 125) return outwards;
    return type.bits == 32 ? double{static_cast<float>(bound)} : static_cast<double>(bound);
  };
  return to_reals(Reals{end(a.low(), -Reals::infinity), end(a.high(), Reals::infinity), false}, type);
}

Ints to_ints(const Reals& a, ir::Type type) {
  if (a.is_empty()) return {};
  const Ints all = Ints::of(type);
  if (a.may_be_nan || a.low < -1e37 || a.high > 1e37) return all;
  const Ints truncated = Ints::range(static_cast<Wide>(a.low), static_cast<Wide>(a.high));
  return all.includes(truncated) ? truncated : all;
}

Ints bits_of(const Reals& a, std::int64_t bytes) {
  const auto bits = [&](double value) -> Wide {
    if (bytes == 4) return std::bit_cast<std::uint32_t>(static_cast<float>(value));
    return std::bit_cast<std::uint64_t>(value);
  };
  if (a.may_be_nan || !a.has_numbers() || (bytes != 4 && bytes != 8))
    return Ints::of(ir::Type::integer(8 * bytes, false));
  Ints result;
  if (a.high >= 0) result = Ints::range(bits(a.low > 0 ? a.low : 0.0), bits(std::abs(a.high)));
  if (a.low <= 0)
    result = join(result, Ints::range(bits(a.high < 0 ? a.high : -0.0), bits(-std::abs(a.low))));
  return result;
}

Reals with_bits(const Ints& bits, std::int64_t bytes) {
  if (bytes != 4 && bytes != 8) return {};
  const auto value = [&](Wide pattern) -> double {
    if (bytes == 4) return std::bit_cast<float>(static_cast<std::uint32_t>(pattern));
    return std::bit_cast<double>(static_cast<std::uint64_t>(pattern));
  };
  const Wide sign = Wide{1} << (8 * bytes - 1);
  const Reals ends = join(Reals::point(value(bits.low())), Reals::point(value(bits.high())));
  return (bits.low() & sign) == (bits.high() & sign) && !ends.may_be_nan ? ends : Reals();
}

}  // namespace stratify::values
