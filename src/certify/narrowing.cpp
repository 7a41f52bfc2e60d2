#include "certify/narrowing.h"

#include <algorithm>

namespace stratify::certify {
namespace {

using ir::Expr;
using ir::Op;

/// A larger condition does not narrow the arms that it guards: nested ones would take exponential time.
constexpr unsigned max_guard_size = 24;

Range evaluate_arm(const Expr& condition, bool truth, const Expr& arm, Ranges& ranges) {
  Overlay inside(ranges);
  if (condition.size() <= max_guard_size && !assume(condition, truth, inside)) return {};
  return evaluate(arm, inside);
}

Range evaluate_connective(const Expr& expr, Ranges& ranges) {
  const bool goes_on = expr.op() == Op::logical_and;
  const Range first = evaluate(expr[0], ranges);
  const bool needs_second = goes_on ? first.may_be_true() : first.may_be_false();
  const Range second = needs_second ? evaluate_arm(expr[0], goes_on, expr[1], ranges) : Range();
  return Range::truth(second.may_be_false() || (goes_on && first.may_be_false()),
                      second.may_be_true() || (!goes_on && first.may_be_true()));
}

/// Keeps the states that one of the alternatives kept.
bool keep_union(const std::vector<Overlay>& alternatives, Ranges& ranges) {
  if (alternatives.empty()) return false;
  for (auto [variable, range] : alternatives.front().changes()) {
    bool is_narrowed = true;
    for (const Overlay& other : alternatives) {
      const auto found = other.changes().find(variable);
      is_narrowed = is_narrowed && found != other.changes().end();
      if (is_narrowed) range = hull(range, found->second);
    }
    if (is_narrowed) ranges.narrow(variable, range);
  }
  return true;
}

/// The integers whose multiple by `factor` lies in `products`.
Interval factors_within(const Interval& products, const Integer& factor) {
  const auto [low, high] = factor.sign() > 0 ? products : -products;
  return {low ? std::optional(ceil_divide(*low, abs(factor))) : std::nullopt,
          high ? std::optional(floor_divide(*high, abs(factor))) : std::nullopt};
}

/// Keeps the states in which `expr`, now within `current`, lies in `wanted`.
bool confine(const Expr& expr, const Range& current, const Range& wanted, Ranges& ranges) {
  if (is_within(current, wanted)) return !current.is_empty();
  const Range kept = intersection(current, wanted);
  if (kept.is_empty()) return false;
  const Op op = expr.op();
  if (op == Op::variable) {
    const Range narrower = intersection(ranges.range(expr.id()), kept);
    if (!narrower.is_empty()) ranges.narrow(expr.id(), narrower);
    return !narrower.is_empty();
  }
  if (expr.is_condition()) return assume(expr, kept.may_be_true(), ranges);
  if (op == Op::convert && expr.type().bits == 64 && expr[0].type() == ir::Type::floating(32) &&
      expr.type().is_floating()) {
    const auto low = static_cast<float>(kept.low);
    const auto high = static_cast<float>(kept.high);
    const Range singles =
        Range::reals(low < kept.low ? neighbour(low, expr[0].type(), true) : low,
                     high > kept.high ? neighbour(high, expr[0].type(), false) : high, kept.has_nan);
    return confine(expr[0], evaluate(expr[0], ranges), singles, ranges);
  }
  const bool is_linear = op == Op::negate || op == Op::add || op == Op::subtract || op == Op::multiply;
  if (!(is_linear || op == Op::convert) || !expr.type().is_integer() || !expr[0].type().is_integer())
    return true;

  const Interval& target = kept.integers;
  const Range a = evaluate(expr[0], ranges);
  if (op == Op::convert) return !is_within(a, Range::of(expr.type())) || confine(expr[0], a, kept, ranges);
  if (op == Op::negate) return confine(expr[0], a, Range::of(-target), ranges);
  const Range b = evaluate(expr[1], ranges);
  const auto both = [&](const Interval& first, const Interval& second) {
    return confine(expr[0], a, Range::of(first), ranges) && confine(expr[1], b, Range::of(second), ranges);
  };
  if (op == Op::add) return both(target - b.integers, target - a.integers);
  if (op == Op::subtract) return both(target + b.integers, a.integers - target);
  const auto divided = [&](const Interval& by) {
    return by.is_point() && !by.contains(0) ? factors_within(target, *by.low) : Interval::all();
  };
  return both(divided(b.integers), divided(a.integers));
}

/// Takes a single integer off an end of the range.
Range without(Range range, const Range& other) {
  if (!other.integers.is_point()) return range;
  const Integer& value = *other.integers.low;
  if (range.integers.low == value) range.integers.low = value + 1;
  if (range.integers.high == value) range.integers.high = value - 1;
  return range;
}

/// The values of the type that are above, or below, some value of `other`.
Range beyond(const Range& other, ir::Type type, bool above, bool strictly) {
  if (type.is_integer()) {
    const Interval moved = other.integers + Interval::point(!strictly ? 0 : above ? 1 : -1);
    return Range::of(above ? Interval{moved.low, std::nullopt} : Interval{std::nullopt, moved.high});
  }
  double bound = above ? other.low : other.high;
  if (strictly) bound = neighbour(bound, type, above);
  return above ? Range::reals(bound, infinity, false) : Range::reals(-infinity, bound, false);
}

bool assume_comparison(const Expr& comparison, bool truth, Ranges& ranges) {
  const Expr& left = comparison[0];
  const Expr& right = comparison[1];
  const Range a = evaluate(left, ranges);
  const Range b = evaluate(right, ranges);
  const Range outcome = apply(comparison, a, b);
  if (truth ? !outcome.may_be_true() : !outcome.may_be_false()) return false;
  if (outcome.integers.is_point() || is_opaque(left.type())) return true;

  Range first;
  Range second;
  if (comparison.op() == Op::less || comparison.op() == Op::less_equal) {
    const bool strictly = (comparison.op() == Op::less) == truth;
    first = beyond(b, left.type(), !truth, strictly);
    second = beyond(a, left.type(), truth, strictly);
    if (!truth) {  // A comparison with NaN is false too.
      first.has_nan = second.has_nan = true;
      if (b.has_nan) first = a;
      if (a.has_nan) second = b;
    }
  } else if ((comparison.op() == Op::equal) == truth) {
    first = intersection(a, b);
    first.has_nan = false;
    second = first;
  } else if (left.is_deterministic() && left == right) {
    first = second = {.has_nan = true};
  } else {
    first = without(a, b);
    second = without(b, a);
  }
  return confine(left, a, first, ranges) && confine(right, b, second, ranges);
}

}  // namespace

Range Overlay::range(VarId variable) {
  const auto found = changes_.find(variable);
  return found != changes_.end() ? found->second : base_->range(variable);
}

Range evaluate(const Expr& expr, Ranges& ranges) {
  switch (expr.op()) {
    case Op::constant:
      return Range::of_constant(expr);
    case Op::variable:
      return ranges.range(expr.id());
    case Op::any:
      return Range::of(expr.type());
    case Op::read: {
      const Range index = evaluate(expr[0], ranges);
      return index.is_empty() ? index : ranges.elements(expr.id());
    }
    case Op::logical_and:
    case Op::logical_or:
      return evaluate_connective(expr, ranges);
    case Op::select: {
      const Range condition = evaluate(expr[0], ranges);
      if (condition.is_empty()) return {};
      if (!condition.may_be_false()) return evaluate(expr[1], ranges);
      if (!condition.may_be_true()) return evaluate(expr[2], ranges);
      return hull(evaluate_arm(expr[0], true, expr[1], ranges),
                  evaluate_arm(expr[0], false, expr[2], ranges));
    }
    default:
      return apply(expr, evaluate(expr[0], ranges),
                   expr.operands().size() > 1 ? evaluate(expr[1], ranges) : Range());
  }
}

bool assume(const Expr& condition, bool truth, Ranges& ranges) {
  const Op op = condition.op();
  if (op == Op::logical_not) return assume(condition[0], !truth, ranges);
  if (op == Op::logical_and || op == Op::logical_or) {
    if ((op == Op::logical_and) == truth) {
      return assume(condition[0], truth, ranges) && assume(condition[1], truth, ranges);
    }
    std::vector<Overlay> alternatives;
    for (const Expr& operand : condition.operands()) {
      if (!assume(operand, truth, alternatives.emplace_back(ranges))) alternatives.pop_back();
    }
    return keep_union(alternatives, ranges);
  }
  if (condition.is_condition()) return assume_comparison(condition, truth, ranges);
  const Range value = evaluate(condition, ranges);
  const Range zero = Range::of(Interval::point(0));
  return confine(condition, value, truth ? without(value, zero) : zero, ranges);
}

bool assume(const ir::Clause& clause, Ranges& ranges) {
  std::vector<Overlay> alternatives;
  for (const ir::Case& facts : clause) {
    Overlay& inside = alternatives.emplace_back(ranges);
    const auto may_hold = [&](const ir::Fact& fact) {
      return fact.table != ir::none || assume(fact.condition, true, inside);
    };
    if (!std::ranges::all_of(facts, may_hold)) alternatives.pop_back();
  }
  return keep_union(alternatives, ranges);
}

Range allowed_elements(const ir::Fact& fact, ir::Type element, Ranges& ranges) {
  Overlay inside(ranges);
  inside.narrow(fact.table, Range::of(element));
  return assume(fact.condition, true, inside) ? inside.range(fact.table) : Range();
}

}  // namespace stratify::certify
