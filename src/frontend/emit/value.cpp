#include "frontend/emit/value.h"

#include <cmath>
#include <limits>

namespace stratify::frontend {
namespace {

using ir::Expr;
using ir::Op;

constexpr int max_tracked_shift = 128;

Integer magnitude(const Interval& range) { return std::max(abs(*range.low), abs(*range.high)); }

Interval symmetric(const Integer& bound, bool is_natural) { return {is_natural ? Integer() : -bound, bound}; }

Interval shift_range(Op op, const Interval& a, const Interval& count) {
  if (!count.at_least(0) || !count.at_most(max_tracked_shift)) return Interval::all();
  const auto least = static_cast<unsigned>(count.low->to_int64());
  const auto most = static_cast<unsigned>(count.high->to_int64());
  if (op == Op::shift_left) return a * Interval{Integer::power_of_two(least), Integer::power_of_two(most)};
  return {std::min(*a.low >> least, *a.low >> most), std::max(*a.high >> least, *a.high >> most)};
}

Interval bit_range(Op op, const Interval& a, const Interval& b) {
  if (op == Op::bit_and && a.at_least(0)) return {0, b.at_least(0) ? std::min(*a.high, *b.high) : *a.high};
  if (op == Op::bit_and && b.at_least(0)) return {0, b.high};
  const Integer size = Integer::power_of_two(std::max(magnitude(a), magnitude(b)).bit_width());
  return {a.at_least(0) && b.at_least(0) ? Integer() : -size, size - 1};
}

Interval range_of(Op op, const Interval& a, const Interval& b) {
  if (!a.is_finite() || !b.is_finite() || a.is_empty() || b.is_empty()) return Interval::all();
  switch (op) {
    case Op::add:
      return a + b;
    case Op::subtract:
      return a - b;
    case Op::multiply:
      return a * b;
    case Op::divide:
      if (b.contains(0)) return Interval::all();
      if (b.is_point() && b.at_least(1)) return {*a.low / *b.low, *a.high / *b.low};
      return symmetric(magnitude(a), a.at_least(0) && b.at_least(0));
    case Op::remainder:
      if (b.contains(0)) return Interval::all();
      return symmetric(std::min(magnitude(a), magnitude(b) - 1), a.at_least(0));
    case Op::shift_left:
    case Op::shift_right:
      return shift_range(op, a, b);
    default:
      return bit_range(op, a, b);
  }
}

}  // namespace

Value::Value(Expr value) : expr(std::move(value)) {
  if (expr.is_integer_constant()) {
    range = Interval::point(expr.value());
  } else if (expr.type().is_integer()) {
    range = expr.type().range();
  }
}

Value::Value(Expr value, Interval bounds) : Value(std::move(value)) {
  // Bounds that contradict the value come from a check that always fails, so nothing reads the result.
  if (Interval both = meet(range, bounds); !both.is_empty()) {
    range = std::move(both);
  } else {
    range = std::move(bounds);
  }
}

Value compute(Op op, const Value& a, const Value& b) {
  return {Expr::make(op, {a.expr, b.expr}), range_of(op, a.range, b.range)};
}

Value wrap(const Value& value, ir::Type type) {
  if (leq(value.range, type.range())) return value;
  return {Expr::convert(value.expr, type), type.range()};
}

Expr truth(const Expr& value) {
  if (value.is_condition()) return value;
  if (value.op() == Op::null) return Expr::constant(0);
  return not_equal(value, zero_of(value.type()));
}

Expr zero_of(ir::Type type) {
  if (type.is_pointer()) return Expr::null();
  return type.is_floating() ? Expr::real(0, type) : Expr();
}

Expr within(const Expr& value, const Interval& range) {
  return logical_and(less_equal(Expr::constant(*range.low), value),
                     less_equal(value, Expr::constant(*range.high)));
}

Expr truncates_into(const Expr& value, ir::Type type) {
  const ir::Type real = value.type();
  if (!real.is_ieee()) return Expr::any(ir::Type::boolean());
  const int width = type.is_signed ? type.bits - 1 : type.bits;
  const bool is_single = real.bits == 32;
  const int digits = is_single ? std::numeric_limits<float>::digits : std::numeric_limits<double>::digits;
  const bool overflows = is_single && width >= std::numeric_limits<float>::max_exponent;
  const double limit = overflows ? HUGE_VAL : std::ldexp(1.0, width);
  const double least = type.is_signed ? -limit : 0;
  // Where `least - 1` is not exact, no value of the floating type lies between it and `least`.
  const Expr above = type.is_signed && width >= digits ? less_equal(Expr::real(least, real), value)
                                                       : less(Expr::real(least - 1, real), value);
  return logical_and(above, less(value, Expr::real(limit, real)));
}

Expr advance(const Expr& pointer, const Expr& index, std::uint64_t scale) {
  return Expr::make(Op::advance, {pointer, index}, scale);
}

Expr offset_by(const Expr& pointer, const Integer& bytes) {
  if (pointer.op() == Op::advance && pointer[1].is_integer_constant())
    return advance(pointer[0], Expr::constant(pointer[1].value() * pointer.value() + bytes), 1);
  return advance(pointer, Expr::constant(bytes), 1);
}

}  // namespace stratify::frontend
