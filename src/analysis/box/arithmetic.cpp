#include "analysis/box/arithmetic.h"

#include <algorithm>

#include "ir/fold.h"

namespace stratify::analysis {
namespace {

using ir::Op;

const Interval& positive() {
  static const Interval value{1, std::nullopt};
  return value;
}

Interval magnitude(const Interval& a) { return meet(join(a, -a), Interval{0, std::nullopt}); }

/// The quotients by a range of positive divisors. `divide` is monotone in each operand.
template <typename Divide>
Interval quotients(const Interval& a, const Interval& divisors, const Divide& divide) {
  if (divisors.is_empty()) return Interval::empty();
  const auto extremes = [&](const Integer& value) {
    const Integer near = divide(value, *divisors.low);
    const Integer far = divide(value, divisors.high ? *divisors.high : abs(value) + 1);
    return std::pair(std::min(near, far), std::max(near, far));
  };
  Interval result;
  if (a.low) result.low = extremes(*a.low).first;
  if (a.high) result.high = extremes(*a.high).second;
  return result;
}

/// Adds the residue to the quotients by a constant that divides the modulus, where they round down.
Number with_residue(Interval range, const Number& a, const Number& divisor, bool rounds_down) {
  if (!divisor.is_point() || divisor.value() <= 0 || !(a.modulus() % divisor.value()).is_zero()) return range;
  if (!rounds_down && !(a.residue() % divisor.value()).is_zero()) return range;
  return {std::move(range), a.modulus() / divisor.value(), floor_divide(a.residue(), divisor.value())};
}

Number divide(const Number& a, const Number& b) {
  if (b.contains(0)) return {};
  const auto truncate = [](const Integer& x, const Integer& y) { return x / y; };
  const Interval range = join(quotients(a.range(), meet(b.range(), positive()), truncate),
                              -quotients(a.range(), meet(-b.range(), positive()), truncate));
  return with_residue(range, a, b, a.range().at_least(0));
}

Number remainder(const Number& a, const Number& b) {
  if (b.contains(0)) return {};
  if (const Number quotient = divide(a, b);
      quotient.is_point() && (b.is_point() || quotient.value().is_zero()))
    return a - quotient * b;
  Interval range = join(a.range(), Interval::point(0));
  if (const std::optional<Integer> most = magnitude(b.range()).high)
    range = meet(range, {1 - *most, *most - 1});
  return {range, gcd(a.modulus(), gcd(b.modulus(), b.residue())), a.residue()};
}

std::optional<Number> powers_of_two(const Number& count) {
  if (!leq(count.range(), Interval{0, ir::max_shift})) return std::nullopt;
  const Integer least = Integer::power_of_two(count.range().low->to_int64());
  return Number({least, Integer::power_of_two(count.range().high->to_int64())}, least, 0);
}

/// How many of the lowest bits are the same in all members, up to 64.
unsigned known_low_bits(const Number& a) {
  return a.is_point() ? 64 : gcd(a.modulus(), Integer::power_of_two(64)).bit_width() - 1;
}

/// The integers that need no more bits, in two's complement, than the members of `a` and `b`.
Interval same_width(const Interval& a, const Interval& b) {
  const Interval both = join(a, b);
  if (!both.is_finite()) return both.at_least(0) ? Interval{0, std::nullopt} : Interval::all();
  const Integer size = Integer::power_of_two(std::max(*both.high, -*both.low - 1).bit_width());
  return {both.at_least(0) ? 0 : -size, size - 1};
}

Number bit_and(const Number& a, const Number& b) {
  if (a.is_point() && !b.is_point()) return bit_and(b, a);
  Interval range = same_width(a.range(), b.range());
  for (const Interval* side : {&a.range(), &b.range()}) {
    if (side->at_least(0)) range = meet(range, {0, side->high});
  }
  if (a.range().high && b.range().high)
    range = meet(range, {std::nullopt, std::max(a.range().high, b.range().high)});
  if (b.is_point() && a.range().is_finite()) {
    const Interval ends{*a.range().low & b.value(), *a.range().high & b.value()};
    const std::optional<unsigned> kept_bits = exact_log2(b.value() + 1);
    const bool is_monotone = kept_bits ? *a.range().low >> *kept_bits == *a.range().high >> *kept_bits
                                       : exact_log2(-b.value()).has_value();
    if (is_monotone) range = ends;
  }
  const auto low_zeros = [](const Number& x) {
    return gcd(x.residue(), Integer::power_of_two(known_low_bits(x))).bit_width() - 1;
  };
  const unsigned bits =
      std::max({std::min(known_low_bits(a), known_low_bits(b)), low_zeros(a), low_zeros(b)});
  return {range, Integer::power_of_two(bits), a.residue() & b.residue()};
}

Number bit_or_xor(Op op, const Number& a, const Number& b) {
  if (op == Op::bit_xor && b == Integer(-1)) return -a - Integer(1);
  Interval range = same_width(a.range(), b.range());
  if (a.range().at_least(0) && b.range().at_least(0)) range = meet(range, {0, (a.range() + b.range()).high});
  if (op == Op::bit_or) {
    if (a.range().at_least(0) && b.range().at_least(0)) range.low = std::max(a.range().low, b.range().low);
    for (const Interval* side : {&a.range(), &b.range()}) {
      if (side->at_most(-1)) range = meet(range, {side->low, -1});
    }
  }
  const Number result(range, Integer::power_of_two(std::min(known_low_bits(a), known_low_bits(b))),
                      *ir::apply(op, a.residue(), b.residue()));
  return op == Op::bit_or && !(a.contains(0) && b.contains(0)) ? result.without(0) : result;
}

Number compare(Op op, const Number& a, const Number& b) {
  if (op == Op::equal || op == Op::not_equal) {
    // Two points are compared by the caller.
    const bool may_be_equal = !meet(a, b).is_empty();
    return op == Op::equal ? Number::truth(true, may_be_equal) : Number::truth(may_be_equal, true);
  }
  const Integer gap = op == Op::less ? 1 : 0;
  const bool always = a.range().high && b.range().at_least(*a.range().high + gap);
  const bool never = a.range().low && b.range().at_most(*a.range().low + gap - 1);
  return Number::truth(!always, !never);
}

}  // namespace

Number operator-(const Number& a) {
  const Number result(-a.range(), a.modulus(), -a.residue());
  return a.has_hole(0) ? result.without(0) : result;
}

Number operator+(const Number& a, const Number& b) {
  if (a.modulus() == 1 || b.modulus() == 1) return a.range() + b.range();
  return {a.range() + b.range(), gcd(a.modulus(), b.modulus()), a.residue() + b.residue()};
}

Number operator-(const Number& a, const Number& b) {
  if (a.modulus() == 1 || b.modulus() == 1) return a.range() - b.range();
  return {a.range() - b.range(), gcd(a.modulus(), b.modulus()), a.residue() - b.residue()};
}

Number operator*(const Number& a, const Number& b) {
  const Integer modulus = gcd(a.modulus() * gcd(b.modulus(), b.residue()), b.modulus() * a.residue());
  Number result(a.range() * b.range(), modulus, a.residue() * b.residue());
  if (!a.contains(0) && !b.contains(0)) result = result.without(0);
  return result;
}

Number apply(Op op, const Number& a, const Number& b) {
  if (a.is_point() && b.is_point()) {
    const std::optional<Integer> value = ir::apply(op, a.value(), b.value());
    return value ? (value->fits_int64() ? Number(*value) : Number(Interval::point(*value))) : Number();
  }
  const bool is_comparison = op >= Op::less;
  if (a.is_empty() || b.is_empty()) return Number::truth(is_comparison, is_comparison);
  switch (op) {
    case Op::add:
      return a + b;
    case Op::subtract:
      return a - b;
    case Op::multiply:
      return a * b;
    case Op::divide:
      return divide(a, b);
    case Op::remainder:
      return remainder(a, b);
    case Op::shift_left:
    case Op::shift_right: {
      const std::optional<Number> scale = powers_of_two(b);
      if (!scale) return {};
      if (op == Op::shift_left) return a * *scale;
      return with_residue(quotients(a.range(), scale->range(), floor_divide), a, *scale, true);
    }
    case Op::bit_and:
      return bit_and(a, b);
    case Op::bit_or:
    case Op::bit_xor:
      return bit_or_xor(op, a, b);
    default:
      return compare(op, a, b);
  }
}

std::optional<Integer> wrapping_offset(const Interval& range, ir::Type type) {
  if (leq(range, type.range())) return 0;
  if (!range.is_finite()) return std::nullopt;
  const Integer offset = *range.low - type.wrap(*range.low);
  return type.range().contains(*range.high - offset) ? std::optional(offset) : std::nullopt;
}

Number wrap(const Number& a, ir::Type type) {
  if (const std::optional<Integer> offset = wrapping_offset(a.range(), type))
    return offset->is_zero() ? a : a - *offset;
  const Integer size = Integer::power_of_two(type.bits);
  const Number result(type.range(), gcd(a.modulus(), size), a.residue());
  return !a.contains(0) && leq(a.range(), {1 - size, size - 1}) ? result.without(0) : result;
}

std::optional<unsigned> exact_log2(const Integer& value) {
  if (value <= 0 || !(value & (value - 1)).is_zero()) return std::nullopt;
  return value.bit_width() - 1;
}

}  // namespace stratify::analysis
