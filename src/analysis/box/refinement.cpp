// The half of `Evaluator` that narrows a box by a condition, from the root of an expression down to its
// variables, as in Benhamou's HC4.
#include "analysis/box/arithmetic.h"
#include "analysis/box/evaluator.h"
#include "domains/basics.h"

namespace stratify::analysis {
namespace {

using ir::Expr;
using ir::Op;

/// The first operand of `||` is only assumed false for the second if it is small, or the cost would be
/// exponential.
constexpr std::uint32_t small_condition = 16;

/// The integers whose quotient by a positive constant, rounded down or towards zero, is in `quotient`.
Interval dividends(const Interval& quotient, const Integer& divisor, bool rounds_down) {
  Interval result = quotient * divisor;
  if (result.high && (rounds_down || *quotient.high >= 0)) *result.high += divisor - 1;
  if (result.low && !rounds_down && *quotient.low <= 0) *result.low -= divisor - 1;
  return result;
}

/// The integers whose remainder by a positive constant is in `remainder`.
Number with_remainder(const Number& remainder, const Integer& divisor) {
  if (divisor == 2 && !remainder.contains(0)) return {Interval::all(), 2, 1};
  return {Interval::all(), gcd(remainder.modulus(), divisor), remainder.residue()};
}

}  // namespace

bool Evaluator::may_be(const Expr& condition, bool truth, const Box& box) {
  Box rest = box;
  assume(condition, truth, rest);
  return !rest.is_bottom();
}

void Evaluator::assume(const Expr& condition, bool truth, Box& box) {
  if (box.is_bottom()) return;
  switch (condition.op()) {
    case Op::constant:
      ++work_;
      if (condition.value().is_zero() == truth) box = Box::bottom();
      return;
    case Op::logical_not:
      return assume(condition[0], !truth, box);
    case Op::logical_and:
    case Op::logical_or:
      if (truth == (condition.op() == Op::logical_or))
        return assume_either(condition[0], condition[1], truth, box);
      assume(condition[0], truth, box);
      return assume(condition[1], truth, box);
    case Op::less:
    case Op::less_equal:
    case Op::equal:
    case Op::not_equal:
      if (condition[0].type().is_floating()) return assume_real_order(condition, truth, box);
      return assume_order(condition, truth, box);
    default:
      return refine(condition, truth ? Number().without(0) : Number(Integer(0)), box);
  }
}

void Evaluator::assume_either(const Expr& first, const Expr& second, bool truth, Box& box) {
  Box other = box;
  assume(first, truth, other);
  if (other == box) return;
  if (first.size() <= small_condition) assume(first, !truth, box);
  assume(second, truth, box);
  box = join(other, box);
}

void Evaluator::assume_order(const Expr& condition, bool truth, Box& box) {
  const Number left = number(condition[0], box);
  const Number right = number(condition[1], box);
  if (left.is_empty() || right.is_empty()) return;
  if (const Number outcome = apply(condition.op(), left, right); outcome.is_point()) {
    if (outcome.may_be_true() != truth) box = Box::bottom();
    return;
  }
  if (condition.op() == Op::less || condition.op() == Op::less_equal) {
    const Interval gap = Interval::point((condition.op() == Op::less) == truth ? 1 : 0);
    const Interval& small = (truth ? left : right).range();
    const Interval& large = (truth ? right : left).range();
    refine(condition[truth ? 0 : 1], Interval{std::nullopt, (large - gap).high}, box);
    refine(condition[truth ? 1 : 0], Interval{(small + gap).low, std::nullopt}, box);
  } else if (truth == (condition.op() == Op::equal)) {
    refine(condition[0], right, box);
    refine(condition[1], left, box);
  } else if (right.is_point()) {
    refine(condition[0], left.without(right.value()), box);
  } else if (left.is_point()) {
    refine(condition[1], right.without(left.value()), box);
  }
}

void Evaluator::assume_real_order(const Expr& condition, bool truth, Box& box) {
  const ir::Type type = condition[0].type();
  const Real sides[] = {real(condition[0], box), real(condition[1], box)};
  if (!compare(condition.op(), sides[0], sides[1]).contains(truth)) box = Box::bottom();
  if (box.is_bottom() || !type.is_ieee() || sides[0].is_empty() || sides[1].is_empty()) return;
  const bool is_order = condition.op() == Op::less || condition.op() == Op::less_equal;
  if (!is_order && truth != (condition.op() == Op::equal)) return;
  for (const int side : {0, 1}) {
    const Real& other = sides[1 - side];
    // An order is also false when either side is NaN.
    if (is_order && !truth && other.may_be_nan) continue;
    Real allowed{other.low, other.high, is_order && !truth};
    if (is_order) {
      const bool is_strict = (condition.op() == Op::less) == truth;
      const bool is_smaller = (side == 0) == truth;
      (is_smaller ? allowed.low : allowed.high) = is_smaller ? -Real::infinity : Real::infinity;
      double& bound = is_smaller ? allowed.high : allowed.low;
      if (is_strict) bound = next_value(bound, is_smaller ? -Real::infinity : Real::infinity, type);
    }
    const Expr* place = &condition[side];
    const bool is_widened = place->op() == Op::convert && (*place)[0].type() == ir::Type::floating(32);
    if (is_widened) {
      place = &(*place)[0];
      allowed = to_real(allowed, place->type());
    }
    if (!box.is_bottom()) refine_place(*place, meet(real(*place, box), allowed), box);
  }
}

void Evaluator::refine_place(const Expr& expr, const Value& value, Box& box) {
  if (expr.op() == Op::variable) return box.set(expr.id(), expr.type(), value);
  if (expr.op() != Op::read || value.is_empty()) return;
  const Number index = number(expr[0], box);
  if (index.is_point() && index.value() >= 0 && index.value() <= UINT32_MAX)
    box.edit_table(expr.id(), expr.type()).narrow(index.value().to_int64(), value);
}

void Evaluator::refine(const Expr& expr, const Number& wanted, Box& box) {
  if (box.is_bottom()) return;
  const Number current = number(expr, box);
  if (leq(current, wanted)) return;
  const Number result = meet(current, wanted);
  if (result.is_empty()) {
    box = Box::bottom();
  } else if (expr.is_condition()) {
    if (result.is_point()) assume(expr, result.may_be_true(), box);
  } else if (expr.op() == Op::variable || expr.op() == Op::read) {
    refine_place(expr, result, box);
  } else if (expr.op() == Op::select) {
    Box other = box;
    assume(expr[0], true, other);
    refine(expr[1], result, other);
    assume(expr[0], false, box);
    refine(expr[2], result, box);
    box = join(other, box);
  } else if (!expr.operands().empty() && expr[0].type().is_integer()) {
    refine_arithmetic(expr, result, box);
  }
}

void Evaluator::refine_arithmetic(const Expr& expr, const Number& result, Box& box) {
  if (expr.op() == Op::negate) return refine(expr[0], -result, box);
  const Number left = number(expr[0], box);
  if (expr.op() == Op::convert) {
    // Only the windows at the two ends of the operand's range can move an end.
    if (!left.range().is_finite()) return;
    const Integer size = Integer::power_of_two(expr.type().bits);
    Number allowed = Number::empty();
    const Integer first = *left.range().low - expr.type().wrap(*left.range().low);
    const Integer last = *left.range().high - expr.type().wrap(*left.range().high);
    if (first.is_zero() && last.is_zero()) return refine(expr[0], result, box);
    for (const Integer& offset : {first, last}) allowed = join(allowed, meet(left, result + offset));
    const Interval between{first + size, last - size};
    if (!between.is_empty()) allowed = join(allowed, Number(between, size, 0) + result);
    return refine(expr[0], allowed, box);
  }
  const Number right = number(expr[1], box);
  const bool by_constant = right.is_point() && right.value() > 0;
  switch (expr.op()) {
    case Op::add:
      refine(expr[0], result - right, box);
      return refine(expr[1], result - left, box);
    case Op::subtract:
      refine(expr[0], result + right, box);
      return refine(expr[1], left - result, box);
    case Op::multiply:
      for (const int side : {0, 1}) {
        const Number& other = side == 0 ? right : left;
        if (other.is_point() && other.may_be_true()) {
          refine(expr[side], domains::divide_inwards(result.range(), other.value()), box);
        } else if (other.range().at_least(1)) {
          refine(expr[side], apply(Op::divide, result, other).range(), box);
        }
      }
      return;
    case Op::divide:
      if (by_constant) refine(expr[0], dividends(result.range(), right.value(), false), box);
      return;
    case Op::shift_left:
    case Op::shift_right:
      if (by_constant && right.value() <= ir::max_shift) {
        const Integer scale = Integer::power_of_two(right.value().to_int64());
        refine(expr[0],
               expr.op() == Op::shift_left ? domains::divide_inwards(result.range(), scale)
                                           : dividends(result.range(), scale, true),
               box);
      }
      return;
    case Op::remainder:
      if (by_constant) refine(expr[0], with_remainder(result, right.value()), box);
      return;
    case Op::bit_and:
      if (by_constant && exact_log2(right.value() + 1))
        refine(expr[0], with_remainder(result, right.value() + 1), box);
      if (!result.contains(0)) refine(expr[0], left.without(0), box);
      return;
    default:
      return;
  }
}

}  // namespace stratify::analysis
