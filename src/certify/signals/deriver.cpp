#include "certify/signals/deriver.h"

#include <cmath>

namespace stratify::certify::signals {
namespace {

using ir::Expr;
using ir::Op;

Form scaled(const Form& form, double factor) {
  Form result;
  result.add(form, Enclosure::point(factor));
  return result;
}

Form difference(Form a, const Form& b) {
  a.add(b, Enclosure::point(-1));
  return a;
}

/// What an operator makes of its exact result. Each rounding is monotone.
Range rounded_result(const Expr& operation, const Enclosure& exact) {
  if (exact.is_empty()) return {};
  const ir::Type type = operation.type();
  if (type.is_floating()) {
    const auto nearest = [&](double value) { return type.bits == 32 ? static_cast<float>(value) : value; };
    return Range::reals(nearest(exact.low), nearest(exact.high), false);
  }
  if (operation.op() == Op::shift_right) return values_around({std::floor(exact.low), exact.high}, type);
  const bool truncates = operation.op() == Op::divide || operation[0].type().is_floating();
  return values_around(truncates ? Enclosure{std::trunc(exact.low), std::trunc(exact.high)} : exact, type);
}

}  // namespace

void Deriver::retract(NodeId id) {
  running_sums_.erase(id);
  filters_.forget();
}

Deriver::Question Deriver::question_for(NodeId id, bool uses_filters) const {
  const std::uint32_t cycle = known_.cycles[id];
  return {{cycle != ir::none ? VarSet{cycle} : VarSet(), goes_far_ && uses_filters}, uses_filters};
}

std::vector<Form> Deriver::gaps_for(const Form& form, const Reach& reach, Context& context) const {
  std::vector<Form> gaps = forms_.gaps(reach, context);
  for (const auto& [sum, factor] : form.atoms) {
    const auto found = running_sums_.find(sum.node);
    if (found == running_sums_.end()) continue;
    for (const auto& [atom, other] : form.atoms) {
      const Node& node = flow_.nodes[atom.node];
      if (node.kind != Node::Kind::element || node.terms[0] != found->second.summary) continue;
      // For some member of `rest`, this is zero.
      Form balance{{{sum, Enclosure::point(1)}, {atom, Enclosure::point(-1)}}, -found->second.without_one};
      gaps.push_back(scaled(balance, -1));
      gaps.push_back(std::move(balance));
    }
  }
  return gaps;
}

Enclosure Deriver::bound(const Form& form, const Question& question, Context& context) {
  const auto over_cases = [&](const Reach& reach) {
    Enclosure result = Enclosure::none();
    forms_.for_each_case({form}, reach, context, [&](const std::vector<Form>& forms, Context& inside) {
      const std::vector<Form> gaps = gaps_for(forms[0], reach, inside);
      Enclosure values{-forms_.highest(scaled(forms[0], -1), gaps, inside),
                       forms_.highest(forms[0], gaps, inside)};
      if (question.uses_filters) values = intersection(values, filters_.values(forms[0], inside));
      result = hull(result, values);
    });
    return result;
  };
  const Enclosure near = over_cases({question.reach.cycles});
  return question.reach.is_far ? intersection(near, over_cases(question.reach)) : near;
}

Range Deriver::tight(const Expr& term, const Question& question, Context& context) {
  Range plain = evaluate(term, context.ranges);
  if (term.op() != Op::variable || context.comparisons.empty() || plain.is_empty() || !is_real(plain))
    return plain;
  return intersection(plain, values_around(bound(forms_.of(term, context), question, context), term.type()));
}

Enclosure Deriver::quotient(const Expr& division, const Enclosure& divisor, const Question& question,
                            Context& context) {
  Enclosure result = Enclosure::all();
  // Rounding keeps the order of the two, however small they are.
  const Form dividend = forms_.before_rounding(division[0], context);
  const Form unrounded = forms_.before_rounding(division[1], context);
  if (bound(difference(dividend, unrounded), question, context).high <= 0) result.high = 1;
  if (bound(difference(scaled(dividend, -1), unrounded), question, context).high <= 0) result.low = -1;

  // For any ratio, the quotient is the ratio plus (dividend - ratio * divisor) / divisor.
  Form above = forms_.of(division[0], context);
  Form below = forms_.of(division[1], context);
  forms_.expand(above, question.reach, context);
  forms_.expand(below, question.reach, context);
  for (const auto& [atom, factor] : below.atoms) {
    const double ratio = above.factor(atom).middle() / factor.middle();
    if (ratio == 0 || !std::isfinite(ratio)) continue;
    const Enclosure excess = bound(difference(above, scaled(below, ratio)), question, context);
    return excess.is_empty() ? excess
                             : intersection(result, Enclosure::point(ratio) + excess * inverse(divisor));
  }
  return result;
}

Range Deriver::operation(NodeId id, const Question& question, Context& context) {
  const Node& node = flow_.nodes[id];
  const Expr& expr = node.terms[0];
  Range plain = evaluate(expr, context.ranges);
  if (node.is_partial || plain.is_empty() || is_opaque(node.type)) return plain;
  if (const std::optional<Form> form = forms_.exact(id, context))
    return intersection(plain, rounded_result(expr, bound(*form, question, context)));
  if (expr.op() != Op::divide) return plain;
  const Range divisor = evaluate(expr[1], context.ranges);
  if (!is_real(evaluate(expr[0], context.ranges)) || !is_real(divisor) || Enclosure::of(divisor).low <= 0)
    return plain;
  return intersection(plain, rounded_result(expr, quotient(expr, Enclosure::of(divisor), question, context)));
}

bool Deriver::may_be(const Expr& condition, bool truth, const Question& question, Context& context) {
  const Range outcome = evaluate(condition, context.ranges);
  if (!(truth ? outcome.may_be_true() : outcome.may_be_false())) return false;
  const Op op = condition.op();
  if (!condition.is_condition() || outcome.integers.is_point()) return true;
  if (op == Op::logical_not) return may_be(condition[0], !truth, question, context);
  if (op == Op::logical_and || op == Op::logical_or) {
    const bool goes_on = op == Op::logical_and;
    if (may_be(condition[0], truth, question, context) != (truth == goes_on)) return truth != goes_on;
    Context second = context;
    return forms_.add_condition(condition[0], goes_on, second) &&
           may_be(condition[1], truth, question, second);
  }
  if (!is_real(evaluate(condition[0], context.ranges)) || !is_real(evaluate(condition[1], context.ranges)))
    return true;
  const Enclosure gap = bound(difference(forms_.of(condition[0], context), forms_.of(condition[1], context)),
                              question, context);
  if (gap.is_empty()) return false;
  if (op == Op::less) return truth ? gap.low < 0 : gap.high >= 0;
  if (op == Op::less_equal) return truth ? gap.low <= 0 : gap.high > 0;
  return truth == (op == Op::equal) ? gap.low <= 0 && gap.high >= 0 : !gap.is_zero();
}

bool Deriver::may_fail(const Dataflow::Test& test) {
  std::optional<Context> context = forms_.at(test.place);
  return context && may_be(test.condition, false, {{{}, goes_far_}, true}, *context);
}

Range Deriver::derive(NodeId id, bool uses_filters) {
  const Node& node = flow_.nodes[id];
  if (node.kind == Node::Kind::input || id == Dataflow::entry) return node.limit;
  std::optional<Context> context = forms_.at(node.place);
  if (!context) return {};
  const Question question = question_for(id, uses_filters);
  switch (node.kind) {
    case Node::Kind::operation:
      return operation(id, question, *context);
    case Node::Kind::place:
      return may_be(node.terms[0], true, question, *context) ? node.limit : Range();
    case Node::Kind::choice: {
      Range result;
      for (std::size_t arm = 0; arm < node.terms.size(); ++arm) {
        if (std::optional<Context> inside = forms_.on_arm(*context, node.group, arm))
          result = hull(result, tight(node.terms[arm], question, *inside));
      }
      return result;
    }
    case Node::Kind::state: {
      std::optional<Context> end = forms_.at(flow_.loop_ends[node.group]);
      return hull(tight(node.terms[0], question, *context),
                  end ? tight(node.terms[1], question, *end) : Range());
    }
    default:
      return evaluate(node.terms[0], context->ranges);
  }
}

// In each case, `next` has a bound of its own; or it is at most `gain * state + push`, with a gain from 0 to
// 1, which keeps any limit from `push / (1 - gain)` on. The last rounding cannot pass a limit that is a
// float.
void Deriver::raise(double& limit, NodeId state, double sign, const Expr& next, Context& context,
                    unsigned& allowance) {
  const Range plain = evaluate(next, context.ranges);
  if (plain.is_empty()) return;
  const Reach reach{{known_.cycles[state]}};
  const bool is_own = next.op() == Op::variable && known_.cycles[next.id()] == known_.cycles[state];
  if (is_own && flow_.nodes[next.id()].kind == Node::Kind::choice &&
      flow_.nodes[next.id()].terms.size() <= allowance) {
    const Node& choice = flow_.nodes[next.id()];
    allowance -= choice.terms.size();
    for (std::size_t arm = 0; arm < choice.terms.size(); ++arm) {
      if (std::optional<Context> inside = forms_.on_arm(context, choice.group, arm))
        raise(limit, state, sign, choice.terms[arm], *inside, allowance);
    }
    return;
  }
  if (!is_real(plain)) {
    limit = infinity;
    return;
  }
  const double at_most = (Enclosure::point(sign) * Enclosure::of(plain)).high;
  const Form whole = is_own ? forms_.before_rounding(next, context) : forms_.of(next, context);
  forms_.for_each_case(
      {scaled(whole, sign)}, reach, context, [&](const std::vector<Form>& forms, Context& inside) {
        const std::vector<Form> gaps = gaps_for(forms[0], reach, inside);
        double needed = std::min(at_most, forms_.highest(forms[0], gaps, inside));
        const double gain = std::clamp(sign * forms[0].factor({state}).middle(), 0.0, 1.0);
        if (gain > 0) {
          Form rest = forms[0];
          rest.add({state}, Enclosure::point(-sign * gain));
          const double push = forms_.highest(std::move(rest), gaps, inside);
          if (gain == 1 && push <= 0) return;
          if (gain < 1 && std::isfinite(push))
            needed = std::min(
                needed,
                (Enclosure::point(push) * inverse(Enclosure::point(1) - Enclosure::point(gain))).high);
        }
        limit = std::max(limit, needed);
      });
}

// A turn leaves the difference between the state and the table's total as it was, or sets it anew.
Enclosure Deriver::running_sum(NodeId state, Context& entry, Context& end) {
  const Node& sum = flow_.nodes[state];
  Enclosure result = Enclosure::all();
  for (const Dataflow::Window& window : flow_.windows) {
    const Node& total = flow_.nodes[window.total];
    if (total.group != sum.group || window.summary == state || window.total == state) continue;
    const auto offset = [&](std::size_t at, Context& context) {
      return difference(forms_.of(sum.terms[at], context), forms_.of(total.terms[at], context));
    };
    const Form kept = difference(forms_.of(flow_.term(state), end), forms_.of(flow_.term(window.total), end));
    const Reach reach{.is_far = true, .splits_all = true, .splits_products = false};
    Enclosure offsets = Enclosure::none();
    const auto note = [&](const std::vector<Form>& forms, Context& inside) {
      if (forms[0].atoms != kept.atoms || !forms[0].rest.is_zero())
        offsets = hull(offsets, forms_.values(forms[0], inside));
    };
    forms_.for_each_case({offset(1, end)}, reach, end, note);
    forms_.for_each_case({offset(0, entry)}, reach, entry, note);
    if (offsets.is_empty() || !offsets.is_finite()) continue;
    const Enclosure each = Enclosure::of(known_.values[window.summary]);
    const Enclosure without_one =
        each * Enclosure::of(Range::of(Interval::point(window.length - 1))) + offsets;
    running_sums_.insert_or_assign(state, RunningSum{flow_.term(window.summary), without_one});
    result = intersection(result, without_one + each);
  }
  return result;
}

// Nested loops hand a value to one another, so their states share one limit.
double Deriver::limit_of(NodeId state, double sign) {
  double limit = -infinity;
  std::vector<NodeId> sharing{state};
  for (std::size_t at = 0; at < sharing.size(); ++at) {
    const NodeId id = sharing[at];
    const Node& node = flow_.nodes[id];
    if (!is_real(known_.values[id])) return infinity;
    const auto shares = [&](const Expr& term) {
      if (term.op() != Op::variable || known_.cycles[term.id()] != known_.cycles[id]) return false;
      const Node& other = flow_.nodes[term.id()];
      if (other.kind != Node::Kind::state || other.group == node.group || other.type != node.type)
        return false;
      if (std::ranges::count(sharing, term.id()) == 0) sharing.push_back(term.id());
      return true;
    };
    if (std::optional<Context> entry = forms_.at(node.place); entry && !shares(node.terms[0])) {
      const Range first = tight(node.terms[0], question_for(id, false), *entry);
      if (!is_real(first)) return infinity;
      limit = std::max(limit, (Enclosure::point(sign) * Enclosure::of(first)).high);
    }
    unsigned allowance = Forms::max_cases;
    if (std::optional<Context> end = forms_.at(flow_.loop_ends[node.group]); end && !shares(node.terms[1]))
      raise(limit, id, sign, node.terms[1], *end, allowance);
  }
  return limit;
}

Range Deriver::lasting(NodeId state) {
  const Node& node = flow_.nodes[state];
  std::optional<Context> entry = forms_.at(node.place);
  std::optional<Context> end = forms_.at(flow_.loop_ends[node.group]);
  if (!entry || !end || !is_real(known_.values[state])) return node.limit;
  Enclosure result = intersection({-limit_of(state, -1), limit_of(state, 1)}, filters_.values(state));
  if (node.type.is_integer()) result = intersection(result, running_sum(state, *entry, *end));
  return result.is_empty() ? node.limit : values_around(result, node.type);
}

}  // namespace stratify::certify::signals
