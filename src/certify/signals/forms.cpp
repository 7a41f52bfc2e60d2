#include "certify/signals/forms.h"

#include <cmath>
#include <ranges>

namespace stratify::certify::signals {
namespace {

using ir::Expr;
using ir::Op;

constexpr std::size_t max_places = 16;
constexpr std::size_t max_gaps = 12;
constexpr unsigned max_combined_gaps = 3;
constexpr unsigned max_expansions = 2000;
/// Of those, through stored nodes outside the cycles at hand.
constexpr unsigned max_far_expansions = 160;
constexpr Enclosure one{1, 1};

double smallest_float(ir::Type type) { return neighbour(0, type, true); }

}  // namespace

NodeRanges::NodeRanges(const Dataflow& flow) : cycles(flow.nodes.size(), ir::none) {
  for (const Node& node : flow.nodes) values.push_back(node.limit);
}

void Form::add(const Atom& atom, const Enclosure& factor) {
  Enclosure& sum = atoms[atom];
  sum = sum + factor;
  if (sum.is_zero()) atoms.erase(atom);
}

void Form::add(const Form& other, const Enclosure& factor) {
  rest = rest + factor * other.rest;
  for (const auto& [atom, own] : other.atoms) add(atom, factor * own);
}

Enclosure Form::factor(const Atom& atom) const {
  const auto found = atoms.find(atom);
  return found != atoms.end() ? found->second : Enclosure();
}

void Forms::note_comparisons(const Expr& condition, bool truth, Context& context) const {
  const Op op = condition.op();
  if (op == Op::logical_not) {
    note_comparisons(condition[0], !truth, context);
  } else if (op == (truth ? Op::logical_and : Op::logical_or)) {
    for (const Expr& operand : condition.operands()) note_comparisons(operand, truth, context);
  } else if (op == Op::less || op == Op::less_equal) {
    context.comparisons.push_back(
        truth ? condition
              : Expr::make(op == Op::less ? Op::less_equal : Op::less, {condition[1], condition[0]}));
  } else if (op == (truth ? Op::equal : Op::not_equal)) {
    context.comparisons.push_back(less_equal(condition[0], condition[1]));
    context.comparisons.push_back(less_equal(condition[1], condition[0]));
  }
}

bool Forms::add_condition(const Expr& condition, bool truth, Context& context) const {
  work_.spend(std::uint64_t{4} * condition.size());
  const Range outcome = evaluate(condition, context.ranges);
  if (!(truth ? outcome.may_be_true() : outcome.may_be_false())) return false;
  if (!(truth ? outcome.may_be_false() : outcome.may_be_true())) return true;
  note_comparisons(condition, truth, context);
  return assume(condition, truth, context.ranges);
}

bool Forms::enter(NodeId place, Context& context) const {
  std::vector<NodeId> way;
  for (; place != Dataflow::entry && way.size() < max_places && !contains(context.places, place);
       place = flow_.nodes[place].place)
    way.push_back(place);
  return std::ranges::all_of(way | std::views::reverse, [&](NodeId next) {
    insert(context.places, next);
    return !known_.values[next].is_empty() && add_condition(flow_.nodes[next].terms[0], true, context);
  });
}

std::optional<Context> Forms::at(NodeId place) const {
  Context context{Overlay(known_)};
  return place != ir::none && enter(place, context) ? std::optional(std::move(context)) : std::nullopt;
}

std::optional<Context> Forms::on_arm(Context context, std::uint32_t fork, std::size_t arm) const {
  work_.spend(4 + context.ranges.changes().size());
  if (context.arms.try_emplace(fork, arm).first->second != arm) return std::nullopt;
  return enter(flow_.forks[fork][arm], context) ? std::optional(std::move(context)) : std::nullopt;
}

Form Forms::of(const Expr& term, Context& context) const {
  Form form;
  if (term.op() == Op::variable) {
    form.add({term.id()}, one);
  } else {
    form.rest = Enclosure::of(evaluate(term, context.ranges));
  }
  return form;
}

std::optional<Form> Forms::exact(NodeId id, Context& context) const {
  if (flow_.nodes[id].kind != Node::Kind::operation || is_opaque(flow_.nodes[id].type)) return std::nullopt;
  work_.spend(10);
  const Expr& operation = flow_.nodes[id].terms[0];
  const Expr& a = operation.operands().front();
  const Expr& b = operation.operands().back();
  const Range first = evaluate(a, context.ranges);
  const Range second = evaluate(b, context.ranges);
  if (!is_real(first) || !is_real(second)) return std::nullopt;
  const Enclosure left = Enclosure::of(first);
  const Enclosure right = Enclosure::of(second);
  Form form;
  const auto scaled = [&](const Expr& term, const Enclosure& factor) {
    form.add(of(term, context), factor);
    return factor.is_finite() ? std::optional(std::move(form)) : std::nullopt;
  };
  switch (operation.op()) {
    case Op::negate:
      return scaled(a, -one);
    case Op::add:
    case Op::subtract:
      form = of(a, context);
      return scaled(b, operation.op() == Op::add ? one : -one);
    case Op::multiply:
      if (left.low == left.high && (right.low != right.high || b.op() != Op::constant))
        return scaled(b, left);
      return right.low == right.high ? scaled(a, right) : std::nullopt;
    case Op::divide:
      return right.low == right.high ? scaled(a, inverse(right)) : std::nullopt;
    case Op::shift_left:
    case Op::shift_right:
      if (right.low != right.high || right.low < 0 || right.low > 128) return std::nullopt;
      return scaled(a,
                    Enclosure::point(std::ldexp(
                        1.0, static_cast<int>(operation.op() == Op::shift_left ? right.low : -right.low))));
    case Op::convert: {
      const ir::Type type = operation.type();
      const Interval whole = first.has_reals()
                                 ? Interval{Integer::truncate(first.low), Integer::truncate(first.high)}
                                 : first.integers;
      return type.is_floating() || leq(whole, type.range()) ? scaled(a, one) : std::nullopt;
    }
    default:
      return std::nullopt;
  }
}

Form Forms::before_rounding(const Expr& term, Context& context) const {
  const bool rounds = term.op() == Op::variable && term.type().is_floating();
  std::optional<Form> form = rounds ? exact(term.id(), context) : std::nullopt;
  return form ? *std::move(form) : of(term, context);
}

/// The result of a rounding to nearest errs by half a unit in its last place; a sum near zero, not at all.
Enclosure Forms::rounding_error(const Expr& operation, const Range& result, Context& context) const {
  const Op op = operation.op();
  const ir::Type type = operation.type();
  const ir::Type from = operation[0].type();
  if (type.is_floating()) {
    const double size = Enclosure::of(result).magnitude();
    const double unit = type.bits == 32 ? 0x1p-24 : 0x1p-53;
    if (op == Op::negate ||
        (op == Op::convert && (from.is_floating() ? from.bits <= type.bits : size * unit < 1)))
      return {};
    const double least = op == Op::add || op == Op::subtract ? 0 : smallest_float(type);
    return Enclosure{-unit, unit} * Enclosure{0, size} + Enclosure{-least, least};
  }
  if (op != Op::shift_right && op != Op::divide && !from.is_floating()) return {};
  const auto operand = [&](std::size_t at) { return Enclosure::of(evaluate(operation[at], context.ranges)); };
  if (op == Op::shift_right)
    return {
        (Enclosure::point(std::ldexp(1.0, -static_cast<int>(std::clamp(operand(1).high, 0.0, 1074.0)))) - one)
            .low,
        0};
  // Truncation moves towards zero.
  const Enclosure sign = op == Op::divide ? operand(0) * operand(1) : operand(0);
  return {sign.high > 0 ? -1.0 : 0.0, sign.low < 0 ? 1.0 : 0.0};
}

Enclosure Forms::values(const Form::Atom& atom, Context& context) const {
  work_.spend(2);
  const Range range = context.ranges.range(atom.node);
  return atom.is_error ? rounding_error(flow_.nodes[atom.node].terms[0], range, context)
                       : Enclosure::of(range);
}

Enclosure Forms::values(const Form& form, Context& context) const {
  Enclosure sum = form.rest;
  for (const auto& [atom, factor] : form.atoms) sum = sum + factor * values(atom, context);
  return sum;
}

bool Forms::passes(NodeId id, const Reach& reach) const {
  return !flow_.nodes[id].is_stored || contains(reach.cycles, known_.cycles[id]);
}

void Forms::expand(Form& form, const Reach& reach, Context& context) const {
  unsigned expansions = 0;
  unsigned far_expansions = 0;
  for (auto next = form.atoms.begin(); next != form.atoms.end() && expansions < max_expansions;) {
    const auto [atom, factor] = *next;
    const Node& node = flow_.nodes[atom.node];
    const bool is_near = passes(atom.node, reach);
    std::optional<Form> inner;
    if (!atom.is_error && node.kind == Node::Kind::choice && context.arms.contains(node.group)) {
      const Expr& arm = node.terms[context.arms.at(node.group)];
      if (is_real(evaluate(arm, context.ranges))) inner = of(arm, context);
    } else if (!atom.is_error && (is_near || (reach.is_far && far_expansions < max_far_expansions))) {
      inner = exact(atom.node, context);
      if (inner && !values({atom.node, true}, context).is_zero()) inner->add({atom.node, true}, one);
    }
    if (inner) {
      ++expansions;
      far_expansions += is_near ? 0 : 1;
      form.atoms.erase(next);
      form.add(*inner, factor);
    }
    work_.spend(1);
    next = form.atoms.upper_bound(atom);
  }
}

std::pair<NodeId, Form> Forms::line_of(NodeId factor, Context& context) const {
  Form line;
  line.add({factor}, one);
  for (std::optional<Form> inner; (inner = exact(factor, context)) && inner->atoms.size() == 1 &&
                                  flow_.nodes[factor].type.is_floating() && !flow_.nodes[factor].is_stored;) {
    const Enclosure slope = line.factor({factor});
    line.atoms.clear();
    line.add(*inner, slope);
    line.rest = line.rest + slope * values({factor, true}, context);
    factor = inner->atoms.begin()->first.node;
  }
  return {factor, line};
}

// With all else fixed, the form is linear in the base of the factors, so it is extreme at the ends of that.
std::vector<Form> Forms::ends_of_products(const Form& form, const Reach& reach, Context& context) const {
  std::vector<Form> ends;
  NodeId base = ir::none;
  for (const auto& [atom, factor] : form.atoms) {
    const Node& node = flow_.nodes[atom.node];
    if (atom.is_error || node.kind != Node::Kind::operation || node.terms[0].op() != Op::multiply ||
        !(reach.is_far || passes(atom.node, reach)) || is_opaque(node.type))
      continue;
    const std::span<const Expr> sides = node.terms[0].operands();
    const std::array ranges{evaluate(sides[0], context.ranges), evaluate(sides[1], context.ranges)};
    // A fraction or a gain is the smaller.
    const std::size_t small =
        Enclosure::of(ranges[0]).magnitude() <= Enclosure::of(ranges[1]).magnitude() ? 0 : 1;
    if (!is_real(ranges[0]) || !is_real(ranges[1]) || sides[small].op() != Op::variable) continue;
    const auto [own_base, line] = line_of(sides[small].id(), context);
    const Enclosure extent = values({own_base}, context);
    if (!extent.is_finite() || (base != ir::none && base != own_base)) continue;
    base = own_base;
    ends.resize(2, form);
    for (const std::size_t end : {0, 1}) {
      const Enclosure gain =
          line.factor({base}) * Enclosure::point(end == 0 ? extent.low : extent.high) + line.rest;
      Form product;
      product.add(of(sides[1 - small], context), gain);
      product.add({atom.node, true}, one);
      product.add(atom, -one);
      ends[end].add(product, factor);
      // An enclosure less itself is not zero.
      ends[end].atoms.erase(atom);
    }
  }
  return ends;
}

void Forms::for_each_case(std::vector<Form> forms, const Reach& reach, Context& context, const Visit& visit,
                          unsigned allowance) const {
  const Node* choice = nullptr;
  for (Form& form : forms) {
    expand(form, reach, context);
    for (const auto& [atom, factor] : form.atoms) {
      const Node& node = flow_.nodes[atom.node];
      if (node.kind == Node::Kind::choice && !context.arms.contains(node.group) &&
          node.terms.size() <= max_cases &&
          (reach.splits_all || contains(reach.cycles, known_.cycles[atom.node]) ||
           (reach.is_far && known_.cycles[atom.node] != ir::none)) &&
          (choice == nullptr || &node > choice))
        choice = &node;
    }
  }
  if (choice != nullptr) {
    std::vector<Context> arms;
    for (std::size_t arm = 0; arm < choice->terms.size(); ++arm) {
      if (std::optional<Context> inside = on_arm(context, choice->group, arm))
        arms.push_back(*std::move(inside));
    }
    if (arms.size() <= allowance) {
      for (Context& inside : arms) for_each_case(forms, reach, inside, visit, allowance / arms.size());
      return;
    }
  }
  std::vector<Form> ends;
  if (reach.splits_products && allowance >= 2) ends = ends_of_products(forms.at(0), reach, context);
  if (ends.empty()) visit(forms, context);
  for (Form& end : ends) for_each_case({std::move(end)}, reach, context, visit, allowance / 2);
}

std::vector<Form> Forms::gaps(const Reach& reach, Context& context) const {
  std::vector<Form> result;
  for (const Expr& comparison : context.comparisons | std::views::reverse | std::views::take(max_gaps)) {
    if ((comparison.op() != Op::less && comparison.op() != Op::less_equal) ||
        !is_real(evaluate(comparison[0], context.ranges)) ||
        !is_real(evaluate(comparison[1], context.ranges)))
      continue;
    Form& gap = result.emplace_back(of(comparison[1], context));
    gap.add(of(comparison[0], context), -one);
    const ir::Type type = comparison[0].type();
    if (comparison.op() == Op::less)
      gap.rest = gap.rest - (type.is_floating() ? Enclosure::point(smallest_float(type)) : one);
    expand(gap, reach, context);
  }
  return result;
}

// To add any positive multiple of a gap is sound. Those tried each cancel one atom.
double Forms::highest(Form form, const std::vector<Form>& gaps, Context& context) const {
  double best = values(form, context).high;
  for (unsigned round = 0; round < max_combined_gaps; ++round) {
    std::optional<Form> better;
    for (const Form& gap : gaps) {
      std::vector<double> tried;
      for (const auto& [atom, factor] : gap.atoms) {
        const double multiple = -form.factor(atom).middle() / factor.middle();
        if (atom.is_error || !(multiple > 0) || std::isinf(multiple) ||
            std::ranges::count(tried, multiple) != 0)
          continue;
        tried.push_back(multiple);
        Form sum = form;
        sum.add(gap, Enclosure::point(multiple));
        if (const double high = values(sum, context).high; high < best) {
          best = high;
          better = std::move(sum);
        }
      }
    }
    if (!better) break;
    form = *std::move(better);
  }
  return best;
}

}  // namespace stratify::certify::signals
