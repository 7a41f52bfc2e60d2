#include "values/relate/linearizer.h"

#include "values/relate/spans.h"
#include "values/run/pointers.h"

namespace stratify::values {
namespace {

using ir::Op;

std::optional<Form> if_small(Form form) {
  return form.is_small() ? std::optional(std::move(form)) : std::nullopt;
}

bool is_factor(const Ints& ints) {
  return ints.is_point() && -Form::largest_factor <= ints.low() && ints.low() <= Form::largest_factor;
}

bool is_power_of_two(Wide value) { return value > 0 && (value & (value - 1)) == 0; }

}  // namespace

Span Linearizer::span(Term term) const {
  return term.home() == Term::Home::scratch ? scratch_[term.index()]
                                            : span_of(term, state_, evaluator_.round());
}

Term Linearizer::scratch(Span span) {
  scratch_.push_back(span);
  return Term::scratch(scratch_.size() - 1);
}

void Linearizer::assume(Fact fact) {
  if (fact.form.size() != 0 && fact.form.is_small()) more_.push_back(std::move(fact));
}

void Linearizer::commit(Facts& facts) {
  for (Fact& fact : more_) {
    if (fact.is_equality || is_worth_keeping(fact, spans_)) facts.add(std::move(fact));
  }
  more_.clear();
}

void Linearizer::forget_scratch(Facts& facts, const Spans& spans) const {
  for (std::size_t index = scratch_.size(); index-- > 0;)
    facts.forget(Term::scratch(index), scratch_[index], spans, machine());
}

bool Linearizer::is_related(const Form& form) const {
  const auto meets = [&](const Fact& fact) { return (fact.form.marks() & form.marks()) != 0; };
  return std::ranges::any_of(state_.facts.list(), meets) || std::ranges::any_of(more_, meets);
}

Ints Linearizer::range(const Form& form) const {
  return is_related(form) ? system().range(form) : box_range(form);
}

Ints Linearizer::box_range(const Form& form) const {
  return Span{form.least(spans_), -(-form).least(spans_)}.ints();
}

bool Linearizer::tighten(const Instruction& instruction) {
  for (const Slot slot : instruction.reads) {
    Value& value = state_.slots[slot];
    const std::uint64_t bit = std::uint64_t{1} << slot % 64;
    const Term term = Term::slot(slot, value.is_address() ? Part::offset : Part::number);
    if ((state_.tight_slots & bit) != 0 || value.is_exact() || !state_.facts.mentions(term)) continue;
    state_.tight_slots |= bit;
    const Ints allowed = system().range(Form(term));
    if (allowed.is_empty()) return false;
    const auto clipped = [&](ObjectId, const Ints& ints) {
      return ints.clipped(allowed.low(), allowed.high());
    };
    if (is_measurable(value)) value = value.with_offsets(clipped);
    if (value.is_integer() && !value.has(Value::unset)) value = meet(value, Value::of(allowed));
    if (value.is_empty()) return false;
  }
  return true;
}

Form Linearizer::form_of(Term term, Span span) const {
  if (!span.is_point() || state_.facts.mentions(term)) return Form(term);
  bool may_change = keeps_variables && term.part() != Part::extent && term.home() == Term::Home::slot;
  const Code& code = evaluator_.code();
  for (std::size_t index = 0; may_change && index < code.parameters.size(); ++index)
    may_change = !code.is_constant[index] || code.variables[code.parameters[index]].id != term.index();
  return may_change ? Form(term) : Form(span.low);
}

Linearizer::Parts Linearizer::parts_of(const Value& value, ir::Type type,
                                       const std::function<Term(Part)>& name) {
  Parts parts;
  const auto add = [&](Part part) {
    parts.emplace_back(part, form_of(name(part), span_of(value, part, state_, evaluator_.round())));
  };
  if (type.is_integer() && is_narrow_enough(type) && value.is_integer() && !value.has(Value::unset))
    add(Part::number);
  if (type.is_pointer() && is_measurable(value)) {
    add(Part::offset);
    add(Part::extent);
  }
  return parts;
}

Linearizer::Parts Linearizer::parts_of(const Node& node) {
  Parts parts;
  if (std::optional<Place> place = node.type.is_pointer() ? pointer(node) : std::nullopt) {
    parts.emplace_back(Part::offset, std::move(place->offset));
    parts.emplace_back(Part::extent, std::move(place->extent));
  } else if (std::optional<Form> form = node.type.is_integer() ? number(node) : std::nullopt) {
    parts.emplace_back(Part::number, *std::move(form));
  }
  return parts;
}

std::optional<Form> Linearizer::opaque(const Node& node) {
  const Span span = Span::of(evaluator_.number(node));
  if (span.low == -Span::beyond) return std::nullopt;
  return span.is_point() ? Form(span.low) : Form(scratch(span));
}

// What holds once part of a condition is assumed need not hold where the condition is evaluated.
bool Linearizer::lacks_hint(const Node& node) const {
  return !is_assuming_ && std::ranges::count(evaluator_.round().hints.ranges, &node,
                                             &std::pair<const Node*, Ints>::first) == 0;
}

std::optional<Form> Linearizer::hinted(const Node& node, const Form& form) {
  if (!form.is_small()) return std::nullopt;
  if (lacks_hint(node)) evaluator_.round().hints.ranges.emplace_back(&node, range(form));
  return form;
}

std::optional<Form> Linearizer::converted(const Node& node) {
  std::optional<Form> operand =
      node[0].type.is_integer() && node.type.bits <= 64 ? number(node[0]) : std::nullopt;
  if (!operand) return opaque(node);
  const Ints exact = evaluator_.number(node[0]);
  if (exact.is_empty() || !exact.is_finite()) return opaque(node);
  if (node.range.low() <= exact.low() && exact.high() <= node.range.high()) return operand;
  const auto turns = [&](Wide value) {
    return floor_divide(value - node.range.low(), Wide{1} << node.type.bits);
  };
  if (node.type.bits != 0 && turns(exact.low()) == turns(exact.high()))
    return if_small(*operand - turns(exact.low()) * (Wide{1} << node.type.bits));
  std::optional<Form> result = opaque(node);
  if (result && exact.low() >= node.range.low()) assume({*operand - *result});
  if (result && exact.high() <= node.range.high()) assume({*result - *operand});
  return result;
}

std::optional<Form> Linearizer::product(const Node& node) {
  std::optional<Form> a = number(node[0]);
  const std::optional<Form> b = number(node[1]);
  const Ints right = evaluator_.number(node[1]);
  const Ints factor = node.op == Op::multiply ? right : apply(node.op, Ints::point(1), right);
  std::optional<Form> result;
  if (a && is_factor(factor) && (!b || b->size() == 0 || a->size() != 0)) {
    result = if_small(*a * static_cast<std::int64_t>(factor.low()));
  } else if (const Ints left = evaluator_.number(node[0]); b && node.op == Op::multiply && is_factor(left)) {
    result = if_small(*b * static_cast<std::int64_t>(left.low()));
  }
  return result ? result : opaque(node);
}

/// Rounded down.
std::optional<Form> Linearizer::quotient(const Form& dividend, Wide divisor) {
  if (divisor <= 0 || divisor > Form::largest_factor) return std::nullopt;
  const auto unit = static_cast<std::int64_t>(divisor);
  if (Form exact = dividend; dividend.divisor() % unit == 0) return exact.divide(unit), exact;
  // `n / 16` and `n % 16` need the same quotient, and only integers make it unique.
  for (const Fact& fact : state_.facts.list()) {
    for (const auto& [term, factor] : fact.form.entries()) {
      // Only a variable means the same after the statement.
      if (std::abs(factor) != unit || term.home() != Term::Home::slot || term.is_pointee() ||
          (fact.form.marks() & dividend.marks()) == 0)
        continue;
      const Form rest = dividend - Form(term) * unit;
      if (system().implies(rest) && system().implies(Form(unit - 1) - rest)) return Form(term);
    }
  }
  const Span whole = Span::of(range(dividend));
  if (whole.low == -Span::beyond) return std::nullopt;
  Form result(scratch({floor_divide(whole.low, unit), floor_divide(whole.high, unit)}));
  assume({dividend - result * unit});
  assume({result * unit + (unit - 1) - dividend});
  return result;
}

std::optional<Form> Linearizer::divided(const Node& node) {
  std::optional<Form> a = number(node[0]);
  const std::optional<Form> b = number(node[1]);
  const Ints left = evaluator_.number(node[0]);
  const Ints right = evaluator_.number(node[1]);
  if (!a || !b || left.is_empty() || right.is_empty() || left.low() < 0 ||
      (left.is_point() && right.is_point()))
    return opaque(node);
  if (right.is_point() && right.is_finite()) {
    // A mask keeps a remainder, or drops one.
    const Wide all = (Wide{1} << bit_width(std::min(left.high(), Span::largest))) - 1;
    const Wide mask = right.low() & all;
    const bool is_rest = node.op == Op::remainder || (node.op == Op::bit_and && is_power_of_two(mask + 1));
    const Wide divisor = node.op == Op::shift_right ? apply(Op::shift_left, Ints::point(1), right).low()
                         : node.op != Op::bit_and   ? right.low()
                         : is_rest                  ? mask + 1
                                                    : all - mask + 1;
    const bool is_division = left.high() <= Span::largest &&
                             (node.op == Op::divide || node.op == Op::remainder || is_power_of_two(divisor));
    if (is_division && is_rest && left.high() < divisor) return a;
    if (std::optional<Form> result = is_division ? quotient(*a, divisor) : std::nullopt) {
      if (node.op == Op::divide || node.op == Op::shift_right) return result;
      const Form multiple = *result * static_cast<std::int64_t>(divisor);
      return if_small(is_rest ? *a - multiple : multiple);
    }
  }
  std::optional<Form> result = opaque(node);
  const bool is_defined =
      node.op == Op::bit_and ||
      (node.op == Op::shift_right ? right.low() >= 0 && right.high() <= ir::max_shift : right.low() > 0);
  if (!result || !is_defined) return result;
  assume({*a - *result});
  if (node.op == Op::remainder) assume({*b - *result - 1});
  if (node.op == Op::bit_and && right.low() >= 0) assume({*b - *result});
  return result;
}

// The result differs from each arm by nothing, or by what the other arm does where that is chosen.
std::optional<Form> Linearizer::chosen(const Node& select) {
  number(select[0]);
  const Ints condition = evaluator_.number(select[0]);
  if (!condition.contains(0) || !condition.may_be_nonzero())
    return number(select[condition.contains(0) ? 2 : 1]);
  const auto under = [&](bool outcome, const auto& compute) {
    const std::size_t known = more_.size();
    assume(select[0], outcome);
    auto found = compute();
    more_.resize(known);
    return found;
  };
  const std::optional<Form> first = under(true, [&] { return number(select[1]); });
  const std::optional<Form> second = under(false, [&] { return number(select[2]); });
  std::optional<Form> result = opaque(select);
  if (!first || !second || !result || (first->size() == 0 && second->size() == 0)) return result;
  const auto gaps = [&](bool outcome, const Form& gap) {
    return join(Ints::point(0), under(outcome, [&] { return system().range(gap); }));
  };
  const Ints from_second = gaps(true, *first - *second);
  const Ints from_first = gaps(false, *second - *first);
  for (const auto& [arm, gap] : {std::pair(&*first, from_first), std::pair(&*second, from_second)}) {
    if (gap.low() == 0) assume({*result - *arm});
    if (gap.high() == 0) assume({*arm - *result});
  }
  return result;
}

/// Of two integers, or of two pointers into one object.
std::optional<Form> Linearizer::difference(const Node& a, const Node& b, bool is_order) {
  if (a.type.is_floating()) return std::nullopt;
  if (a.type.is_integer()) {
    const std::optional<Form> left = number(a);
    const std::optional<Form> right = number(b);
    return left && right ? if_small(*left - *right) : std::nullopt;
  }
  const std::optional<Place> left = pointer(a);
  const std::optional<Place> right = pointer(b);
  const Value first = evaluator_.value(a);
  if (!left || !right || !Pointers::share_their_only_target(first, evaluator_.value(b)) ||
      !(is_order || Pointers(evaluator_).is_one_address(Value::address(first.object(), Ints::point(0)))))
    return std::nullopt;
  return if_small(left->offset - right->offset);
}

void Linearizer::compare(const Node& comparison) {
  const std::optional<Form> gap = difference(comparison[0], comparison[1], comparison.op < Op::equal);
  const bool has_constant = comparison[0].op == Op::constant || comparison[1].op == Op::constant;
  if (!gap || has_constant || !lacks_hint(comparison)) return;
  evaluator_.round().hints.ranges.emplace_back(&comparison,
                                               apply(comparison.op, range(*gap), Ints::point(0)));
}

std::optional<Form> Linearizer::number(const Node& node) {
  if (!node.type.is_integer()) return std::nullopt;
  if (node.op == Op::variable) {
    Parts parts =
        parts_of(state_.slots[node.id], node.type, [&](Part part) { return Term::slot(node.id, part); });
    return parts.empty() ? opaque(node) : std::move(parts[0].second);
  }
  switch (node.op) {
    case Op::negate:
    case Op::add:
    case Op::subtract: {
      std::optional<Form> a = node.op == Op::negate ? Form() : number(node[0]);
      const std::optional<Form> b = number(node[node.op == Op::negate ? 0 : 1]);
      if (!a || !b) return opaque(node);
      const Form sum = node.op == Op::add ? *a + *b : *a - *b;
      if (!sum.is_small()) return opaque(node);
      return a->size() == 0 || b->size() == 0 ? sum : hinted(node, sum);
    }
    case Op::multiply:
    case Op::shift_left:
      return product(node);
    case Op::divide:
    case Op::remainder:
    case Op::shift_right:
    case Op::bit_and:
      return divided(node);
    case Op::convert:
      return converted(node);
    case Op::select:
      return chosen(node);
    case Op::between: {
      const std::optional<Form> low = number(node[0]);
      const std::optional<Form> high = number(node[1]);
      std::optional<Form> result = opaque(node);
      if (!result || !low || !high || !system().implies(*high - *low)) return result;
      assume({*result - *low});
      assume({*high - *result});
      return result;
    }
    case Op::distance: {
      std::optional<Form> bytes = difference(node[0], node[1], true);
      // The sum of the ranges cannot tell that two offsets differ by whole elements.
      if (bytes && !node.range.is(1))
        bytes = system().implies(*bytes) ? quotient(*bytes, node.range.low()) : std::nullopt;
      return bytes ? hinted(node, *bytes) : opaque(node);
    }
    case Op::less:
    case Op::less_equal:
    case Op::equal:
    case Op::not_equal:
      compare(node);
      return opaque(node);
    default:
      for (const Node* operand : node.operands) {
        if (operand != nullptr && node.op != Op::read) parts_of(*operand);
      }
      return opaque(node);
  }
}

std::optional<Linearizer::Place> Linearizer::pointer(const Node& node) {
  switch (node.op) {
    case Op::variable:
    case Op::object_address: {
      const Value value = node.op == Op::variable ? state_.slots[node.id] : evaluator_.value(node);
      Parts parts = parts_of(value, node.type, [&](Part part) {
        return node.op == Op::variable ? Term::slot(node.id, part)
                                       : scratch(span_of(value, part, state_, evaluator_.round()));
      });
      if (parts.empty()) return std::nullopt;
      return Place{node.op == Op::variable ? std::move(parts[0].second) : Form(), std::move(parts[1].second)};
    }
    case Op::advance:
    case Op::element: {
      std::optional<Place> place = pointer(node[0]);
      const std::optional<Form> index = number(node[1]);
      if (!place || !index || !is_factor(node.range) || evaluator_.value(node[0]).has(Value::null))
        return std::nullopt;
      const Form sum = place->offset + *index * static_cast<std::int64_t>(node.range.low());
      if (!sum.is_small()) return std::nullopt;
      if (place->offset.size() != 0 && index->size() != 0) hinted(node, sum);
      place->offset = sum;
      return place;
    }
    case Op::select: {
      number(node[0]);
      const Ints condition = evaluator_.number(node[0]);
      return condition.is_point() ? pointer(node[condition.is(0) ? 2 : 1]) : std::nullopt;
    }
    default:
      return std::nullopt;
  }
}

void Linearizer::assume(const Node& condition, bool outcome) {
  const bool was_assuming = std::exchange(is_assuming_, true);
  assume_part(condition, outcome);
  is_assuming_ = was_assuming;
}

/// Two pointers to `int` that differ do so by four.
void Linearizer::assume_at_least(const Form& form, Wide least) {
  Wide stride = 0;
  Wide residue = form.constant();
  for (const auto& [term, factor] : form.entries()) {
    const Value* value = term.home() == Term::Home::slot && !term.is_pointee() && term.part() != Part::extent
                             ? &state_.slots[term.index()]
                             : nullptr;
    const bool is_regular =
        value != nullptr && !value->has(~unsigned{Value::literal}) && !value->ints().is_empty() &&
        value->is_address() == (term.part() == Part::offset) && Span::of(value->ints()).low != -Span::beyond;
    stride = gcd(stride, Wide{factor} * (is_regular ? value->ints().stride() : 1));
    residue += is_regular ? factor * value->ints().low() : 0;
  }
  assume({form - least - (stride > 1 ? modulo(residue - least, stride) : 0)});
}

void Linearizer::assume_part(const Node& condition, bool outcome) {
  if (condition.op == Op::logical_not) return assume_part(condition[0], !outcome);
  if (condition.is_range_test) {
    if (const std::optional<Form> form = outcome ? number(condition[0]) : std::nullopt) {
      assume({*form - condition.range.low()});
      assume({-*form + condition.range.high()});
    }
    return;
  }
  if (condition.op == Op::logical_and || condition.op == Op::logical_or) {
    for (const std::size_t side : {0, 1}) {
      const Ints other = evaluator_.number(condition[1 - side]);
      if (outcome == (condition.op == Op::logical_and) ||
          !(outcome ? other.may_be_nonzero() : other.contains(0)))
        assume_part(condition[side], outcome);
    }
    return;
  }
  const bool is_comparison = condition.op >= Op::less && condition.op <= Op::not_equal;
  const Op op = is_comparison ? condition.op : Op::not_equal;
  const std::optional<Form> gap =
      is_comparison ? difference(condition[0], condition[1], op < Op::equal) : number(condition);
  if (!gap) return;
  if (op == Op::less || op == Op::less_equal) {
    assume_at_least(outcome ? -*gap : *gap, (op == Op::less) == outcome ? 1 : 0);
  } else if ((op == Op::equal) == outcome) {
    assume({*gap, true});
  } else if (gap->size() > 1 && system().implies(*gap)) {
    assume_at_least(*gap, 1);
  } else if (gap->size() > 1 && system().implies(-*gap)) {
    assume_at_least(-*gap, 1);
  } else if (gap->size() > 1) {
    assume({.form = *gap, .is_disequality = true});
  }
}

}  // namespace stratify::values
