#include "analysis/relational/linearizer.h"

#include "analysis/box/arithmetic.h"

namespace stratify::analysis {
namespace {

using ir::Expr;
using ir::Op;

/// A bound with more bits makes a coefficient that costs more than it brings.
constexpr unsigned most_factor_bits = 16;

bool is_ring_operator(Op op) {
  return op == Op::negate || op == Op::add || op == Op::subtract || op == Op::multiply;
}

/// An expression that is congruent modulo 2^bits, without the conversions that change no such residue.
Expr without_wraps(const Expr& expr, unsigned bits) {
  if (expr.op() == Op::convert && expr.type().bits >= bits) return without_wraps(expr[0], bits);
  if (!is_ring_operator(expr.op())) return expr;
  std::vector<Expr> operands;
  for (const Expr& operand : expr.operands()) operands.push_back(without_wraps(operand, bits));
  return expr.with_operands(std::move(operands));
}

/// What the values of a quadratic differ by a multiple of: x*x + x is always even.
Integer step_of(const Polynomial& quadratic) {
  Integer step;
  for (const auto& [monomial, coefficient] : quadratic.terms()) {
    if (monomial.degree() == 0) continue;
    const Monomial first(*monomial.begin());
    const Integer square = quadratic.coefficient(first * first);
    const bool is_in_one_variable = monomial == first || monomial == first * first;
    step =
        gcd(step, is_in_one_variable ? gcd(square * 2, square + quadratic.coefficient(first)) : coefficient);
  }
  return step;
}

}  // namespace

LinearExpr Linearizer::fresh(const Number& values, bool is_type_range) {
  if (values.is_point()) return LinearExpr(values.value());
  const VarId variable = scratch_.emplace_back(first_scratch + scratch_.size());
  LinearExpr result = LinearExpr::of(variable);
  state_.box.set(variable, ir::Type::unbounded(), values);
  if (values.is_empty()) return result;
  if (precision_.has_box || !is_type_range) {
    std::vector<Constraint> bounds;
    append_modest_bounds(bounds, result, values.range());
    state_.relations.add_all(bounds);
  }
  if (precision_.has_grid && values.modulus() != 1)
    state_.grid.add(result - values.residue(), values.modulus());
  return result;
}

void Linearizer::at_most(const LinearExpr& small, const LinearExpr& large) {
  state_.relations.add(tighten(Constraint::at_least_zero(large - small)));
}

void Linearizer::equate(const LinearExpr& a, const LinearExpr& b) {
  state_.relations.add(Constraint::zero(a - b));
  if (precision_.has_grid) state_.grid.add(a - b, 0);
  if (precision_.has_equations) state_.equations.add(Polynomial(a - b));
}

void Linearizer::wish_for(const Expr& condition) {
  if (!wish_ && condition.is_deterministic()) wish_ = condition;
}

void Linearizer::wish_for_sign(const Expr& factor, const Number& values) {
  if (values.is_point() || values.range().at_least(0) || values.range().at_most(-1)) return;
  wish_for(values.range().at_most(0) ? less(factor, Expr()) : less(Expr(), factor));
}

LinearExpr Linearizer::linearize(const Expr& expr) {
  switch (expr.op()) {
    case Op::constant:
      return LinearExpr(expr.value());
    case Op::variable:
      if (variables_[expr.id()].is_label) return fresh(state_.box.get(expr.id(), expr.type()).number(), true);
      return LinearExpr::of(expr.id());
    case Op::any:
      return fresh(expr.type().range(), true);
    case Op::negate:
      return -linearize(expr[0]);
    case Op::add:
    case Op::subtract: {
      LinearExpr sum = linearize(expr[0]);
      sum.add_multiple(linearize(expr[1]), expr.op() == Op::add ? 1 : -1);
      return sum;
    }
    default:
      for (const auto& [known, result] : computed_) {
        if (known == expr) return result;
      }
      LinearExpr result = compute(expr);
      if (expr.is_deterministic()) computed_.emplace_back(expr, result);
      return result;
  }
}

LinearExpr Linearizer::compute(const Expr& expr) {
  if (expr.op() == Op::convert) return conversion(expr);
  const LinearExpr a = linearize(expr[0]);
  const LinearExpr b = linearize(expr[1]);
  if (expr.op() == Op::multiply) {
    if (!a.is_constant() && !b.is_constant() && a != b) {
      wish_for_sign(expr[0], range(a));
      wish_for_sign(expr[1], range(b));
    }
    return product(a, b);
  }
  const Number right = range(b);
  if (!right.is_point() || expr.op() == Op::between) return inexact(expr.op(), a, b);

  const Integer& constant = right.value();
  const bool is_count = constant >= 0 && constant <= ir::max_shift;
  if (expr.op() == Op::shift_left && is_count) return a * Integer::power_of_two(constant.to_int64());
  if (expr.op() == Op::shift_right && is_count)
    return quotient(expr[0], a, Integer::power_of_two(constant.to_int64()), true);
  if (expr.op() == Op::divide && !constant.is_zero())
    return quotient(expr[0], a, abs(constant), false) * constant.sign();
  if (expr.op() == Op::remainder && !constant.is_zero())
    return remainder(a, quotient(expr[0], a, abs(constant), false), abs(constant),
                     apply(expr.op(), range(a), right));
  if (expr.op() == Op::bit_and && exact_log2(constant + 1))
    return remainder(a, quotient(expr[0], a, constant + 1, true), constant + 1,
                     apply(expr.op(), range(a), right));
  if (expr.op() == Op::bit_and && exact_log2(-constant))
    return quotient(expr[0], a, -constant, true) * -constant;
  if (expr.op() == Op::bit_xor && constant == -1) return -a - 1;
  return inexact(expr.op(), a, b);
}

LinearExpr Linearizer::conversion(const Expr& expr) {
  const ir::Type type = expr.type();
  const Expr operand = without_wraps(expr[0], type.bits);
  const LinearExpr value = linearize(operand);
  const Number values = reasoner_.tight_range(value, state_, type.range());
  if (const std::optional<Integer> offset = wrapping_offset(values.range(), type)) return value - *offset;

  const Interval& range = values.range();
  const Integer size = Integer::power_of_two(type.bits);
  if (range.is_finite() && *range.high - *range.low <= size * 2)
    wish_for(less_equal(operand, Expr::constant(*range.low - type.wrap(*range.low) + *type.range().high)));
  LinearExpr result = fresh(wrap(values, type), true);
  if (precision_.has_grid) state_.grid.add(result - value, size);
  if (range.at_least(*type.range().low)) at_most(result, value);
  if (range.at_most(*type.range().high)) at_most(value, result);
  return result;
}

LinearExpr Linearizer::product(const LinearExpr& a, const LinearExpr& b) {
  if (a.is_constant() || b.is_constant()) return a.is_constant() ? b * a.constant() : a * b.constant();
  const Number left = range(a);
  const Number right = range(b);
  if (left.is_point() || right.is_point()) return left.is_point() ? b * left.value() : a * right.value();
  Polynomial definition = Polynomial(a) * Polynomial(b);
  const Interval sign = a == b ? Interval{0, std::nullopt} : Interval::all();
  LinearExpr result = fresh(meet(left * right, {sign, step_of(definition), definition.coefficient({})}));
  if (precision_.has_equations) {
    definition.add_multiple(Polynomial(result), -1);
    state_.equations.add(std::move(definition));
    // The envelope follows from the equation, and would only crowd the polyhedron.
    return result;
  }
  // (a - x)(b - y) has a known sign where x and y are bounds of a and b (McCormick).
  for (const bool a_low : {true, false}) {
    for (const bool b_low : {true, false}) {
      const std::optional<Integer>& x = a_low ? left.range().low : left.range().high;
      const std::optional<Integer>& y = b_low ? right.range().low : right.range().high;
      if (!x || !y || x->bit_width() > most_factor_bits || y->bit_width() > most_factor_bits) continue;
      const LinearExpr tangent = a * *y + b * *x - *x * *y;
      at_most(a_low == b_low ? tangent : result, a_low == b_low ? result : tangent);
    }
  }
  return result;
}

LinearExpr Linearizer::quotient(const Expr& dividend, const LinearExpr& a, const Integer& divisor,
                                bool rounds_down) {
  if (divisor == 1) return a;
  const Number values = range(a);
  const Number by = rounds_down ? Integer(*exact_log2(divisor)) : divisor;
  LinearExpr result = fresh(apply(rounds_down ? Op::shift_right : Op::divide, values, by));
  if (result.is_constant()) return result;
  const bool floors = rounds_down || values.range().at_least(0);
  const bool ceils = !floors && values.range().at_most(0);
  const Number rests = meet(Number({ceils || !floors ? 1 - divisor : 0, ceils ? 0 : divisor - 1}),
                            {Interval::all(), gcd(values.modulus(), divisor), values.residue()});
  const LinearExpr rest = a - result * divisor;
  if (rests.is_point()) {
    equate(rest, LinearExpr(rests.value()));
    return result;
  }
  if (!floors && !ceils) wish_for(less_equal(Expr(), dividend));
  at_most(LinearExpr(*rests.range().low), rest);
  at_most(rest, LinearExpr(*rests.range().high));
  return result;
}

LinearExpr Linearizer::remainder(const LinearExpr& a, const LinearExpr& quotient, const Integer& divisor,
                                 const Number& values) {
  if (quotient.is_constant()) return a - quotient * divisor;
  LinearExpr result = fresh(values);
  equate(result, a - quotient * divisor);
  return result;
}

LinearExpr Linearizer::inexact(Op op, const LinearExpr& a, const LinearExpr& b) {
  const Number left = range(a);
  const Number right = range(b);
  const bool left_is_natural = left.range().at_least(0);
  const bool right_is_natural = right.range().at_least(0);
  const bool divides = right.range().at_least(1);
  const bool shifts = leq(right.range(), Interval{0, ir::max_shift});
  if (op == Op::remainder && left_is_natural && range(b - a).range().at_least(1)) return a;
  LinearExpr result =
      fresh(op == Op::between ? Interval{left.range().low, right.range().high} : apply(op, left, right));
  switch (op) {
    case Op::between:
      if (!a.is_constant()) at_most(a, result);
      if (!b.is_constant()) at_most(result, b);
      break;
    case Op::remainder:
      if (divides) at_most(result, b - 1);
      [[fallthrough]];
    case Op::divide:
      if (divides && left_is_natural) at_most(op == Op::divide ? result * *right.range().low : result, a);
      if (divides && left_is_natural && op == Op::divide && precision_.has_equations) {
        const LinearExpr rest = a - product(result, b);
        at_most(LinearExpr(), rest);
        at_most(rest, b - 1);
      }
      break;
    case Op::shift_left:
    case Op::shift_right:
      if (shifts && left_is_natural)
        at_most(op == Op::shift_left ? a : result, op == Op::shift_left ? result : a);
      break;
    case Op::bit_and:
      if (left_is_natural) at_most(result, a);
      if (right_is_natural) at_most(result, b);
      break;
    default:
      if (!left_is_natural || !right_is_natural) break;
      at_most(result, a + b);
      if (op == Op::bit_xor) break;
      at_most(a, result);
      at_most(b, result);
  }
  return result;
}

}  // namespace stratify::analysis
