#include "certify/encoder.h"

#include <cmath>

namespace stratify::certify {
namespace {

using ir::Expr;
using ir::Op;

/// A variable's term is given a name once it is larger than this.
constexpr unsigned max_term_size = 40;

bool is_finite(const Range& reals) {
  return !reals.has_nan && std::isfinite(reals.low) && std::isfinite(reals.high);
}

}  // namespace

z3::expr Encoder::truth(const Value& value) { return value.term.is_bool() ? value.term : value.term != 0; }

z3::expr Encoder::number(const Value& value) {
  z3::context& context = value.term.ctx();
  if (!value.term.is_bool()) return value.term;
  if (value.range.integers.is_point()) return context.int_val(value.range.may_be_true() ? 1 : 0);
  return z3::ite(value.term, context.int_val(1), context.int_val(0));
}

void Encoder::require(const Guard& guard, const z3::expr& fact) {
  if (fact.is_true()) return;
  formula_.add(guard.place, guard.condition.is_true() ? fact : z3::implies(guard.condition, fact));
}

Value Encoder::unknown(const std::string& hint, ir::Type type) {
  Value value{formula_.fresh(hint, formula_.sort_of(type)), Range::of(type)};
  formula_.define({value.term}, formula_.within(value.term, value.range));
  if (is_opaque(type)) formula_.note_approximation();
  return value;
}

Value Encoder::stored(const Value& value, ir::Type type, const Guard& guard) {
  const Range limits = Range::of(type);
  Value result{number(value), intersection(value.range, limits), value.size};
  if (result.size > max_term_size) {
    const z3::expr name = formula_.fresh("stored", result.term.get_sort());
    formula_.define({name}, name == result.term);
    require(guard, formula_.within(name, result.range));
    return {name, result.range};
  }
  if (!is_within(value.range, limits)) require(guard, formula_.within(result.term, limits));
  return result;
}

Value Encoder::simplified(Value value) const {
  const Range& range = value.range;
  if (value.term.is_bool() || value.term.is_numeral()) return value;
  if (range.integers.is_point()) return {formula_.number(*range.integers.low), range};
  if (range.low == range.high && !range.has_nan) return {formula_.real(range.low), range};
  return value;
}

Value Encoder::encode(const Expr& expr, const Scope& scope, const Guard& guard) {
  switch (expr.op()) {
    case Op::constant:
      if (is_opaque(expr.type())) return unknown("opaque", expr.type());
      return {expr.type().is_integer() ? formula_.number(expr.value()) : formula_.real(expr.real()),
              Range::of_constant(expr)};
    case Op::variable:
      return simplified(scope(expr.id()));
    case Op::any:
      return unknown("any", expr.type());
    case Op::read: {
      Value index = encode(expr[0], scope, guard);
      index.term = number(index);
      if (lemma_reader) return lemma_reader(expr.id(), index, scope, guard);
      if (on_read) on_read(expr.id(), index.term);
      const Element element = reader_(scope(expr.id()).version, index, guard);
      require(guard, element.exists);
      if (!element.value.term.is_numeral())
        require(guard, formula_.within(element.value.term, element.value.range));
      return simplified(element.value);
    }
    case Op::select:
      return choice(expr, scope, guard);
    case Op::logical_and:
    case Op::logical_or:
      return connective(expr, scope, guard);
    default:
      break;
  }
  Value a = encode(expr[0], scope, guard);
  const bool is_binary = expr.operands().size() > 1;
  Value b = is_binary ? encode(expr[1], scope, guard) : a;
  const Range range = apply(expr, a.range, b.range);
  const unsigned size = 1 + a.size + (is_binary ? b.size : 0);
  if (range.is_empty()) {
    require(guard, formula_.context().bool_val(false));
    return {unknown("impossible", expr.type()).term, range};
  }
  if (expr.op() == Op::logical_not) return {!truth(a), range, size};
  if (!expr.is_condition() && range.integers.is_point()) return {formula_.number(*range.integers.low), range};
  a.term = number(a);
  b.term = number(b);
  return simplified({operation(expr, a, b, range, guard), range, size});
}

Value Encoder::choice(const Expr& expr, const Scope& scope, const Guard& guard) {
  const Value condition = encode(expr[0], scope, guard);
  if (!condition.range.may_be_false()) return encode(expr[1], scope, guard);
  if (!condition.range.may_be_true()) return encode(expr[2], scope, guard);
  const z3::expr test = truth(condition);
  const Value a = encode(expr[1], scope, guard.also(test));
  const Value b = encode(expr[2], scope, guard.also(!test));
  return {z3::ite(test, number(a), number(b)), hull(a.range, b.range), 1 + condition.size + a.size + b.size};
}

Value Encoder::connective(const Expr& expr, const Scope& scope, const Guard& guard) {
  const Value a = encode(expr[0], scope, guard);
  const z3::expr first = truth(a);
  const bool is_and = expr.op() == Op::logical_and;
  const Value b = encode(expr[1], scope, guard.also(is_and ? first : !first));
  const Range range = is_and ? Range::truth(a.range.may_be_false() || b.range.may_be_false(),
                                            a.range.may_be_true() && b.range.may_be_true())
                             : Range::truth(a.range.may_be_false() && b.range.may_be_false(),
                                            a.range.may_be_true() || b.range.may_be_true());
  return {is_and ? first && truth(b) : first || truth(b), range, 1 + a.size + b.size};
}

z3::expr Encoder::operation(const Expr& expr, const Value& a, const Value& b, const Range& range,
                            const Guard& guard) {
  const Op op = expr.op();
  if (expr.is_condition()) return comparison(expr, a, b);
  if (op == Op::convert) return conversion(expr, a, range, guard);
  if (expr.type().is_floating()) return real_operation(expr, a, b, range, guard);
  const auto bounded = [&](const z3::expr& term) {
    require(guard, formula_.within(term, range));
    return term;
  };
  switch (op) {
    case Op::between: {
      const z3::expr chosen = unknown("between", ir::Type::unbounded()).term;
      require(guard, a.term <= chosen && chosen <= b.term);
      return chosen;
    }
    case Op::negate:
      return -a.term;
    case Op::add:
      return a.term + b.term;
    case Op::subtract:
      return a.term - b.term;
    case Op::multiply:
      return a.term.is_numeral() || b.term.is_numeral() ? a.term * b.term : bounded(product(a, b, guard));
    case Op::divide:
    case Op::remainder:
      return b.term.is_numeral() ? division(op, a, b) : bounded(division(op, a, b));
    case Op::shift_left:
    case Op::shift_right:
      return b.term.is_numeral() ? shift(op, a, b) : bounded(shift(op, a, b));
    case Op::bit_and:
      return bounded(conjunction(a, b));
    case Op::bit_or:
      return bounded(a.term + b.term - conjunction(a, b));
    default:
      return bounded(a.term + b.term - 2 * conjunction(a, b));
  }
}

z3::expr Encoder::comparison(const Expr& expr, const Value& a, const Value& b) {
  const ir::Type type = expr[0].type();
  if (is_opaque(type)) {
    formula_.note_approximation();
    return formula_.fresh("opaque", formula_.context().bool_sort());
  }
  const Op op = expr.op();
  z3::expr holds = op == Op::less         ? a.term < b.term
                   : op == Op::less_equal ? a.term <= b.term
                                          : a.term == b.term;
  if (type.is_floating()) {
    // NaN is the greatest real in use, so only the right operand can make the comparison of reals wrong.
    if (b.range.has_nan) holds = holds && !formula_.is_nan(b.term);
    // There are more reals between two unknown floats than there are floats.
    if (!a.term.is_numeral() && !b.term.is_numeral() && !z3::eq(a.term, b.term))
      formula_.note_approximation();
    for (const auto& [constant, other] : {std::pair(&a, &b), std::pair(&b, &a)}) {
      if (constant->range.low != constant->range.high || other->term.is_numeral()) continue;
      const double value = constant->range.low;
      const z3::expr& term = other->term;
      if (!term.is_const()) {
        formula_.note_approximation();
        continue;
      }
      // No float lies strictly between two neighbours.
      formula_.add(Formula::origin, term <= formula_.real(neighbour(value, type, false)) ||
                                        term == formula_.real(value) ||
                                        term >= formula_.real(neighbour(value, type, true)));
    }
  }
  return op == Op::not_equal ? !holds : holds;
}

z3::expr Encoder::conversion(const Expr& expr, const Value& a, const Range& range, const Guard& guard) {
  const ir::Type from = expr[0].type();
  const ir::Type to = expr.type();
  if (is_opaque(from) || is_opaque(to)) {
    formula_.note_approximation();
    return unknown("opaque", to).term;
  }
  if (from.is_integer() && to.is_integer()) {
    const Interval& values = a.range.integers;
    if (leq(values, to.range())) return a.term;
    const Integer low = *to.range().low;
    const Integer period = Integer::power_of_two(to.bits);
    const z3::expr step = formula_.number(period);
    if (values.at_least(low - period) && values.at_most(low + 2 * period - 1)) {
      return z3::ite(a.term < formula_.number(low), a.term + step,
                     z3::ite(a.term >= formula_.number(low + period), a.term - step, a.term));
    }
    return a.term - step * floor_quotient(a.term - formula_.number(low), period);
  }
  if (from.is_floating() && to.is_floating() && from.bits <= to.bits) return a.term;
  formula_.note_approximation();
  const z3::expr result = unknown("converted", to).term;
  require(guard, formula_.within(result, range));
  if (from.is_integer()) {
    const Integer exact = Integer::power_of_two(to.bits == 32 ? 24 : 53);
    const z3::expr limit = formula_.number(exact);
    require(guard,
            z3::ite(a.term > limit, result >= z3::to_real(limit),
                    z3::ite(a.term < -limit, result <= z3::to_real(-limit), result == z3::to_real(a.term))));
  } else if (to.is_integer() && to.bits != 0) {
    const z3::expr whole = z3::to_real(result);
    const z3::expr fits = z3::to_real(formula_.number(*to.range().low - 1)) < a.term &&
                          a.term < z3::to_real(formula_.number(*to.range().high + 1));
    require(guard.also(fits), z3::ite(a.term >= 0, whole <= a.term && a.term < whole + 1,
                                      whole - 1 < a.term && a.term <= whole));
  }
  return result;
}

z3::expr Encoder::real_operation(const Expr& expr, const Value& a, const Value& b, const Range& range,
                                 const Guard& guard) {
  const Op op = expr.op();
  if (op == Op::negate && !is_opaque(expr.type())) return z3::ite(formula_.is_nan(a.term), a.term, -a.term);
  formula_.note_approximation();
  const z3::expr result = unknown("rounded", expr.type()).term;
  require(guard, formula_.within(result, range));
  const bool is_scaling = (op == Op::multiply && (a.term.is_numeral() || b.term.is_numeral())) ||
                          (op == Op::divide && b.term.is_numeral());
  if ((op == Op::add || op == Op::subtract || is_scaling) && is_finite(a.range) && is_finite(b.range) &&
      is_finite(range)) {
    // Rounding to nearest errs by a relative half unit, or by less than the least normal number.
    const z3::expr exact = op == Op::add        ? a.term + b.term
                           : op == Op::subtract ? a.term - b.term
                           : op == Op::multiply ? a.term * b.term
                                                : a.term / b.term;
    const z3::expr error = magnitude(exact) * formula_.real(expr.type().bits == 32 ? 0x1p-24 : 0x1p-53) +
                           formula_.real(0x1p-126);
    const z3::expr close = exact - error <= result && result <= exact + error &&
                           z3::implies(exact >= 0, result >= 0) && z3::implies(exact <= 0, result <= 0);
    formula_.define({result}, z3::implies(guard.condition, close), true, guard.place);
  }
  return result;
}

}  // namespace stratify::certify
