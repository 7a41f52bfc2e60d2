#include "certify/replay/value.h"

#include <algorithm>
#include <bit>
#include <cmath>

#include "ir/fold.h"

namespace stratify::certify::replay {
namespace {

using ir::Op;

/// Up to so many integers with gaps between them are taken one by one.
constexpr std::uint64_t few = 4;

bool is_sparse(const Value& a) { return a.step > 1 && a.has_at_most(few); }

Value each_of(const Value& a, const auto& result_for) {
  std::optional<Value> all;
  a.for_each([&](const Integer& number) {
    Value one = result_for(Value::of(number));
    all = all ? join(*all, one) : std::move(one);
  });
  return *all;
}

Stride common(const Stride& a, const Stride& b) {
  return {gcd(gcd(a.step, b.step), a.residue - b.residue), a.residue};
}

Stride stride_of(Op op, const Value& a, const Value& b) {
  const Stride x = a.stride();
  const Stride y = b.stride();
  switch (op) {
    case Op::negate:
      return {x.step, -x.residue};
    case Op::add:
      return {gcd(x.step, y.step), x.residue + y.residue};
    case Op::subtract:
      return {gcd(x.step, y.step), x.residue - y.residue};
    case Op::multiply:
      return {gcd(x.step * y.step, gcd(x.step * y.residue, y.step * x.residue)), x.residue * y.residue};
    case Op::remainder:
      return y.step.is_zero() && !y.residue.is_zero() ? Stride{gcd(x.step, y.residue), x.residue} : Stride();
    case Op::shift_left:
      if (!y.step.is_zero() || y.residue < 0 || y.residue > ir::max_shift) return {};
      return {x.step << y.residue.to_int64(), x.residue << y.residue.to_int64()};
    case Op::bit_and: {
      // The low bits that are known of both, or else those that are zero in one.
      const auto known = [](const Stride& side) { return side.step & -side.step; };
      const auto zeros = [&](const Stride& side) { return known({gcd(side.step, side.residue)}); };
      const Integer both = gcd(known(x), known(y));
      const Integer either = std::max(zeros(x), zeros(y));
      return either > both ? Stride{either, 0} : Stride{both, x.residue & y.residue};
    }
    default:
      return {};
  }
}

/// `a & b`, if `b` is a mask of low bits that the stride of `a` tells.
std::optional<Integer> masked(const Value& a, const Value& b) {
  if (!b.is_point() || b.point() < 0 || a.step == 1) return std::nullopt;
  if (a.step % Integer::power_of_two(b.point().bit_width()) != 0) return std::nullopt;
  return b.point() & a.residue;
}

std::uint64_t encoding(double real, unsigned bytes) {
  return bytes == 4 ? std::bit_cast<std::uint32_t>(static_cast<float>(real))
                    : std::bit_cast<std::uint64_t>(real);
}

double decoding(const Integer& bits, ir::Type type) {
  const std::int64_t word = ir::Type::integer(64, true).wrap(bits).to_int64();
  return type.bits == 32 ? std::bit_cast<float>(static_cast<std::uint32_t>(word))
                         : std::bit_cast<double>(word);
}

}  // namespace

Value Value::of(Interval numbers, const Stride& stride) {
  Value value{Range::of(std::move(numbers))};
  if (stride.step == 1 || value.integers().is_point()) return value;
  if (stride.step.is_zero()) return of(stride.residue);
  // A large step gives way to one of its divisors.
  const Integer step = stride.step.bit_width() > 32 ? gcd(stride.step, Integer(1U << 31)) : stride.step;
  value.step = step.to_int64();
  value.residue = modulo(stride.residue, step).to_int64();
  return value.confine(value.integers()) ? value : Value{value.range};
}

Stride Value::stride() const { return integers().is_point() ? Stride{0, point()} : Stride{step, residue}; }

bool Value::has_at_most(std::uint64_t count) const {
  return integers().is_finite() && !is_real() && *integers().high - *integers().low < Integer(count) * step;
}

Value Value::with(Value offsets) const {
  offsets.may_be_null = may_be_null;
  offsets.may_be_unset = may_be_unset;
  offsets.targets = targets;
  return offsets;
}

bool Value::confine(const Interval& bounds) {
  Interval kept = meet(integers(), bounds);
  if (step > 1 && kept.low) *kept.low += modulo(residue - *kept.low, step);
  if (step > 1 && kept.high) *kept.high -= modulo(*kept.high - residue, step);
  if (kept.is_empty()) return false;
  if (kept.is_point()) step = 1, residue = 0;
  range.integers = std::move(kept);
  return true;
}

Value join(const Value& a, const Value& b) {
  Value result;
  if (a.is_address() != b.is_address()) {
    if (a.is_zero() || b.is_zero()) {
      result = a.is_address() ? a : b;
      result.may_be_null = true;
    }
  } else if (a.is_real() || b.is_real()) {
    if (a.is_real() && b.is_real()) result.range = hull(a.range, b.range);
  } else {
    result = Value::of(join(a.integers(), b.integers()), common(a.stride(), b.stride()));
    result.may_be_null = a.may_be_null || b.may_be_null;
    result.targets = a.targets;
    if (a.targets != b.targets && !includes(*a.targets, *b.targets))
      result.targets = std::make_shared<std::vector<InstanceId>>(set_union(*a.targets, *b.targets));
  }
  result.may_be_unset = a.may_be_unset || b.may_be_unset;
  return result;
}

bool is_within(const Value& a, const Value& b) {
  if (a.may_be_unset && !b.may_be_unset) return false;
  if (!b.is_address() && b.integers().is_all() && b.step == 1) return true;
  if (a.is_address() != b.is_address()) return a.is_zero() && b.may_be_null;
  if ((a.may_be_null && !b.may_be_null) || (a.targets != b.targets && !includes(*b.targets, *a.targets)))
    return false;
  if (!is_within(a.range, b.range)) return false;
  return b.step == 1 || common(b.stride(), a.stride()).step == b.step;
}

Value widen(const Value& earlier, Value wider, std::span<const Integer> stops) {
  if (earlier.is_real() != wider.is_real() || earlier.is_address() != wider.is_address()) return wider;
  if (wider.is_real()) {
    if (earlier.range.has_reals() && wider.range.low < earlier.range.low) wider.range.low = -infinity;
    if (earlier.range.has_reals() && wider.range.high > earlier.range.high) wider.range.high = infinity;
    return wider;
  }
  Interval ends = wider.integers();
  if (ends.low && ends.low != earlier.integers().low) {
    const auto above = std::ranges::upper_bound(stops, *ends.low);
    ends.low = above == stops.begin() ? std::nullopt : std::optional(*std::prev(above));
  }
  if (ends.high && ends.high != earlier.integers().high) {
    const auto stop = std::ranges::lower_bound(stops, *ends.high);
    ends.high = stop == stops.end() ? std::nullopt : std::optional(*stop);
  }
  return wider.with(Value::of(std::move(ends), wider.stride()));
}

Value sum(const Value& a, const Value& b) {
  if (a.integers().is_point() && b.integers().is_point()) return Value::of(a.point() + b.point());
  return Value::of(a.integers() + b.integers(), stride_of(Op::add, a, b));
}

Value scaled(const Value& a, const Integer& factor) {
  if (a.integers().is_point()) return Value::of(a.point() * factor);
  return Value::of(a.integers() * factor, {a.step * abs(factor), a.residue * factor});
}

Value wrapped(const Value& a, ir::Type type) {
  const Interval all = type.range();
  if (leq(a.integers(), all)) return {a.range, a.step, a.residue};
  if (a.integers().is_point()) return Value::of(type.wrap(a.point()));
  if (is_sparse(a)) return each_of(a, [&](const Value& one) { return wrapped(one, type); });
  if (a.integers().is_finite()) {
    const Value moved = sum(a, Value::of(type.wrap(a.point()) - a.point()));
    if (leq(moved.integers(), all)) return moved;
  }
  return Value::of(all, {gcd(a.step, Integer::power_of_two(type.bits)), a.residue});
}

Value compute(const ir::Expr& node, const Value& a, const Value& b) {
  const Op op = node.op();
  if (a.is_real() || node.type().is_floating()) return {apply(node, a.range, b.range)};
  if (op == Op::convert) return wrapped(a, node.type());
  const bool is_binary = node.operands().size() == 2;
  if (is_binary && a.is_point() && b.is_point()) {
    if (const std::optional<Integer> result = ir::apply(op, a.point(), b.point())) return Value::of(*result);
  }
  if (is_sparse(a) && (!is_binary || b.is_point()))
    return each_of(a, [&](const Value& one) { return compute(node, one, b); });
  if (const std::optional<Integer> bits = op == Op::bit_and ? masked(a, b) : std::nullopt)
    return Value::of(*bits);
  const bool tests_equality = op == Op::equal || op == Op::not_equal;
  if (tests_equality && (a.step > 1 || b.step > 1)) {
    const Stride gap = stride_of(Op::subtract, a, b);
    if (gap.residue % gap.step != 0) return Value::of(op == Op::not_equal);
  }
  Value result = Value::of(apply(node, a.range, b.range).integers, stride_of(op, a, b));
  // Only `between` with its ends in the wrong order gives nothing.
  return result.is_real() ? Value() : result;
}

Value bits_of(const Value& cell, unsigned bytes) {
  const ir::Type type = ir::Type::integer(8 * bytes, false);
  if (!cell.is_address() && !cell.is_real()) return wrapped(cell, type);
  if (cell.is_address() || cell.range.has_nan || (bytes != 4 && bytes != 8)) return Value::of(type);
  const Range& reals = cell.range;
  // A range does not tell the two zeros apart.
  const auto side = [&](double nearest, double farthest, double sign) {
    return Value::of(Interval{encoding(std::copysign(nearest, sign), bytes),
                              encoding(std::copysign(farthest, sign), bytes)});
  };
  if (reals.low > 0) return side(reals.low, reals.high, 1);
  if (reals.high < 0) return side(reals.high, reals.low, -1);
  return join(side(0, reals.high, 1), side(0, reals.low, -1));
}

Value real_with_bits(const Value& bits, ir::Type type) {
  if (is_sparse(bits)) return each_of(bits, [&](const Value& one) { return real_with_bits(one, type); });
  const double first = decoding(*bits.integers().low, type);
  const double last = decoding(*bits.integers().high, type);
  if (std::isnan(first) || std::isnan(last) || std::signbit(first) != std::signbit(last))
    return Value::of(type);
  return {Range::reals(std::min(first, last), std::max(first, last), false)};
}

}  // namespace stratify::certify::replay
