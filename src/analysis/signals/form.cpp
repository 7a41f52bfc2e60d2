#include "analysis/signals/form.h"

namespace stratify::analysis::signals {
namespace {

/// Past this many gates a form is not expanded further; past this many terms, not through settled variables.
constexpr std::size_t most_expansions = 1500;
constexpr std::size_t most_delay_terms = 32;
constexpr std::size_t most_nonlinear_terms = 1;
constexpr double last_bits = 0x1p-20;

Span reciprocal(const Span& divisor) {
  const auto end = [](double value, double outwards) {
    const double result = 1 / value;
    return std::fma(result, value, -1) == 0 ? result : std::nextafter(result, outwards);
  };
  return {end(divisor.high, -infinity), end(divisor.low, infinity)};
}

}  // namespace

void Form::add(const Atom& atom, double factor, const Span& values) {
  if (factor == 0) return;
  const auto [place, is_new] = terms.try_emplace(atom, Term{factor, values});
  if (is_new) return;
  Term& term = place->second;
  term.values = meet(term.values, values);
  const double error = std::abs(sum_error(term.factor, factor));
  term.factor += factor;
  if (error != 0) rest = rest + Span::around_zero(multiply_up(error, term.values.magnitude()));
  if (!std::isfinite(term.factor)) rest = Span::all();
  if (term.factor == 0 || !std::isfinite(term.factor)) terms.erase(place);
}

void Form::add(const Form& other, double factor) {
  rest = rest + other.rest * factor;
  for (const auto& [atom, term] : other.terms) {
    if (!std::isfinite(term.factor * factor)) {
      rest = Span::all();
      continue;
    }
    if (const double error = product_error(term.factor, factor); error != 0)
      rest = rest + Span::around_zero(multiply_up(error, term.values.magnitude()));
    add(atom, term.factor * factor, term.values);
  }
}

Span Form::values() const {
  Span sum = rest;
  for (const auto& [atom, term] : terms) sum = sum + term.values * term.factor;
  return sum;
}

void Linearizer::add(Form& form, Signal signal, double factor) const {
  const Span values = span_of(ranges_.in(context_, signal));
  if (values.width() == 0 && ranges_[signal].status == Ranges::Status::settled) {
    form.rest = form.rest + values * factor;
  } else {
    form.add({signal}, factor, values);
  }
}

Form Linearizer::of(Signal signal) const {
  Form form;
  add(form, signal, 1);
  return form;
}

Form Linearizer::difference(Signal a, Signal b) const {
  Form form = of(a);
  add(form, b, -1);
  return form;
}

std::optional<Span> Linearizer::coefficient(Signal signal) const {
  while (ranges_.circuit[signal].kind == Gate::Kind::choice && ranges_.chosen(context_, signal) != ir::none)
    signal = ranges_.chosen(context_, signal);
  if (ranges_[signal].status != Ranges::Status::settled || !is_real(ranges_[signal].values))
    return std::nullopt;
  const Span values = span_of(ranges_[signal].values);
  const bool is_narrow = values.is_finite() && values.width() <= last_bits * values.magnitude();
  return is_narrow ? std::optional(values) : std::nullopt;
}

std::optional<Form> Linearizer::scaled(Signal signal, const Span& factor) const {
  if (!factor.is_finite()) return std::nullopt;
  Form form;
  add(form, signal, factor.low);
  if (factor.width() != 0) {
    const Span values = span_of(ranges_.in(context_, signal));
    form.rest = form.rest + join(Span(), values * factor.width());
  }
  return form;
}

std::optional<Form> Linearizer::converted(const Gate& gate) const {
  const Value operand = ranges_.in(context_, gate.operands[0]);
  if (gate.type.is_integer() && !operand.is_empty()) {
    const Span values = span_of(operand);
    if (!is_real(operand)) return std::nullopt;
    const Interval whole = operand.is_number()
                               ? operand.number().range()
                               : Interval{Integer::truncate(values.low), Integer::truncate(values.high)};
    if (!leq(whole, gate.type.range())) return std::nullopt;
  }
  return of(gate.operands[0]);
}

std::optional<Form> Linearizer::exact(Signal signal) const {
  const Gate& gate = ranges_.circuit[signal];
  if (gate.kind == Gate::Kind::choice) {
    const Signal only = ranges_.chosen(context_, signal);
    return only != ir::none ? std::optional(of(only)) : std::nullopt;
  }
  if (gate.kind != Gate::Kind::operation || (gate.type.is_floating() && !gate.type.is_ieee()))
    return std::nullopt;
  const Signal a = gate.operands.front();
  const Signal b = gate.operands.back();
  switch (gate.op) {
    case ir::Op::negate:
      return scaled(a, {-1, -1});
    case ir::Op::add: {
      Form sum = of(a);
      add(sum, b, 1);
      return sum;
    }
    case ir::Op::subtract:
      return difference(a, b);
    case ir::Op::convert:
      return converted(gate);
    case ir::Op::multiply:
      if (const std::optional<Span> factor = coefficient(a)) return scaled(b, *factor);
      if (const std::optional<Span> factor = coefficient(b)) return scaled(a, *factor);
      return std::nullopt;
    case ir::Op::divide: {
      const std::optional<Span> divisor = coefficient(b);
      return divisor && divisor->magnitude() > 0 ? scaled(a, reciprocal(*divisor)) : std::nullopt;
    }
    case ir::Op::shift_left:
    case ir::Op::shift_right: {
      const std::optional<Span> count = coefficient(b);
      if (!count || count->low < 0 || count->high > 64) return std::nullopt;
      const double factor = std::exp2(gate.op == ir::Op::shift_left ? count->low : -count->low);
      return scaled(a, {factor, factor});
    }
    default:
      return std::nullopt;
  }
}

bool Linearizer::is_zero(Signal signal) const { return coefficient(signal) == Span(); }

Span Linearizer::error(Signal signal) const {
  const Gate& gate = ranges_.circuit[signal];
  if (gate.kind != Gate::Kind::operation || gate.op == ir::Op::negate) return {};
  const Signal a = gate.operands.front();
  const Signal b = gate.operands.back();
  const ir::Type from = ranges_.circuit[a].type;
  if (gate.type.is_integer()) {
    if (gate.op == ir::Op::shift_right) {
      const std::optional<Span> count = coefficient(b);
      return {count ? -add_up(1, -std::exp2(-count->low)) : -1, 0};
    }
    if (gate.op != ir::Op::divide && !from.is_floating()) return {};
    // Truncation moves towards zero.
    Span values = span_of(ranges_.in(context_, a));
    if (gate.op == ir::Op::divide) {
      const std::optional<Span> divisor = coefficient(b);
      values = divisor ? values * divisor->low : Span::all();
    }
    return {values.high > 0 ? -1.0 : 0.0, values.low < 0 ? 1.0 : 0.0};
  }
  const bool is_single = gate.type.bits == 32;
  const double size = span_of(ranges_.in(context_, signal)).magnitude();
  const double relative = multiply_up(size, is_single ? 0x1p-24 : 0x1p-53);
  if (gate.op == ir::Op::add || gate.op == ir::Op::subtract)
    return is_zero(a) || is_zero(b) ? Span() : Span::around_zero(relative);
  if (gate.op == ir::Op::convert && (from.is_floating() ? from.bits <= gate.type.bits : relative < 1))
    return {};
  return Span::around_zero(add_up(relative, next_value(0, 1, gate.type)));
}

void Linearizer::expand(Form& form, const Stop& stop) const {
  std::size_t expansions = 0;
  std::size_t delays = 0;
  std::size_t nonlinear = 0;  // The choices on one fork count once.
  ForkId fork = ir::none;
  for (auto term = form.terms.begin(); term != form.terms.end() && expansions < most_expansions;) {
    const auto [atom, multiple] = *term;
    const Gate& gate = ranges_.circuit[atom.signal];
    const bool is_crowded = delays > most_delay_terms || nonlinear > most_nonlinear_terms;
    const bool is_kept = !atom.is_value ||
                         (ranges_[atom.signal].is_opaque && gate.kind != Gate::Kind::choice) ||
                         (gate.is_stored && gate.kind != Gate::Kind::choice && is_crowded &&
                          ranges_[atom.signal].status == Ranges::Status::settled) ||
                         (stop && stop(atom.signal));
    // A result that is a real number has real operands.
    const std::optional<Form> operands =
        is_kept || !is_real(ranges_.in(context_, atom.signal)) ? std::nullopt : exact(atom.signal);
    if (operands) {
      ranges_.budget.spend(8);
      ++expansions;
      form.terms.erase(term);
      for (const auto& [operand, ignored] : operands->terms)
        delays += ranges_.circuit[operand.signal].kind == Gate::Kind::delay && !form.terms.contains(operand)
                      ? 1
                      : 0;
      form.add(*operands, multiple.factor);
      if (const Span errors = error(atom.signal); errors != Span())
        form.add({atom.signal, false}, multiple.factor, errors);
    } else if (atom.is_value && (gate.kind == Gate::Kind::choice || gate.kind == Gate::Kind::operation)) {
      nonlinear += gate.kind == Gate::Kind::choice && std::exchange(fork, gate.group) == gate.group ? 0 : 1;
    }
    term = form.terms.upper_bound(atom);
  }
}

}  // namespace stratify::analysis::signals
