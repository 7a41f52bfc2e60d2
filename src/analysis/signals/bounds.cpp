#include "analysis/signals/bounds.h"

#include <ranges>
#include <set>

namespace stratify::analysis::signals {
namespace {

constexpr std::size_t most_gaps = 8;
constexpr std::size_t most_neighbours = 48;
constexpr std::size_t most_multipliers = 3;
constexpr std::ptrdiff_t short_form = 3;
constexpr unsigned most_combined_gaps = 3;

/// An upper bound on the form where each gap is zero or more. Adding any multiples of them is sound, so the
/// multiples are chosen greedily, each to cancel one term.
double highest(Form form, const std::vector<Form>& gaps, Budget& budget) {
  double best = form.values().high;
  std::vector<bool> is_used(gaps.size());
  for (unsigned round = 0; round < most_combined_gaps; ++round) {
    std::optional<std::pair<std::size_t, Form>> better;
    for (std::size_t index = 0; index < gaps.size(); ++index) {
      std::multimap<double, double, std::greater<>> multipliers;
      for (const auto& [atom, term] : gaps[index].terms) {
        const auto mine = form.terms.find(atom);
        if (is_used[index] || mine == form.terms.end() || (mine->second.factor > 0) == (term.factor > 0))
          continue;
        multipliers.emplace(std::abs(mine->second.factor) * term.values.width(),
                            -mine->second.factor / term.factor);
      }
      std::size_t count = 0;
      for (auto each = multipliers.begin(); each != multipliers.end() && count++ < most_multipliers; ++each) {
        if (!std::isfinite(each->second)) continue;
        Form sum = form;
        sum.add(gaps[index], each->second);
        budget.spend(2 * sum.terms.size());
        const double high = sum.values().high;
        if (high > best || (high == best && better)) continue;
        best = high;
        better.emplace(index, std::move(sum));
      }
    }
    if (!better) break;
    is_used[better->first] = true;
    form = std::move(better->second);
  }
  return best;
}

Span constrained(const Form& form, const std::vector<Form>& gaps, Budget& budget) {
  if (gaps.empty()) return form.values();
  Form opposite;
  opposite.add(form, -1);
  return meet(Span::all(), {-highest(std::move(opposite), gaps, budget), highest(form, gaps, budget)});
}

/// What a gate makes of an exact result. Rounding is monotone, so no error is added to the ends.
Value result_of(const Gate& gate, const Span& exact) {
  if (exact.is_empty() || (gate.type.is_floating() && gate.op == ir::Op::multiply))
    return values_in(exact, gate.type);
  if (gate.type.is_floating()) return to_real(Real{exact.low, exact.high, false}, gate.type);
  if (gate.op == ir::Op::shift_right)
    return values_in({std::floor(exact.low), std::floor(exact.high)}, gate.type);
  return values_in({std::trunc(exact.low), std::trunc(exact.high)}, gate.type);
}

}  // namespace

std::vector<Form> Bounds::gaps(const Context& context) const {
  const Linearizer linearizer(ranges_, context);
  std::vector<Form> result;
  for (const auto& [comparison, truth] : context.literals) {
    const Gate& gate = ranges_.circuit[comparison];
    const Signal a = gate.operands[0];
    const Signal b = gate.operands[1];
    const bool is_order = gate.op == ir::Op::less || gate.op == ir::Op::less_equal;
    if (result.size() >= most_gaps || (!is_order && truth != (gate.op == ir::Op::equal)) ||
        !is_real(ranges_.in(context, a)) || !is_real(ranges_.in(context, b)))
      continue;
    Form gap = truth ? linearizer.difference(b, a) : linearizer.difference(a, b);
    if (is_order && truth == (gate.op == ir::Op::less)) {
      const ir::Type type = ranges_.circuit[a].type;
      const double least = type.is_floating() ? next_value(0, 1, type) : 1;
      gap.rest = gap.rest + Span{-least, -least};
    }
    if (gap.terms.empty()) continue;
    result.push_back(gap);
    if (!is_order) result.emplace_back().add(gap, -1);
  }
  return result;
}

void Bounds::add_window_gaps(const Form& form, std::vector<Form>& gaps) const {
  for (const auto& [sum, term] : form.terms) {
    if (const auto balance = balances.find(sum.signal); balance != balances.end()) {
      for (const double sign : {1.0, -1.0}) gaps.emplace_back().add(balance->second, sign);
    }
    const auto found = running_sums.find(sum.signal);
    if (found == running_sums.end()) continue;
    const auto& [window, rest] = found->second;
    for (const auto& [atom, other] : form.terms) {
      const Gate& gate = ranges_.circuit[atom.signal];
      const bool is_read = gate.kind == Gate::Kind::sample && gate.operands == std::vector{window->summary};
      if (!is_read && !contains(window->elements, atom.signal)) continue;
      Form left;
      left.add(sum, 1, term.values);
      left.add(atom, -1, other.values);
      left.rest = rest * -1;
      gaps.push_back(left);
      gaps.emplace_back().add(left, -1);
    }
  }
}

/// One signal has as tight a range as its sources would give, unless it comes after a fork that was taken. A
/// choice among constants has no sources.
bool Bounds::may_share_sources(const Form& form, const std::vector<Form>& gaps,
                               const Context& context) const {
  std::set<Signal> signals;
  const auto note = [&](const Form& each) {
    for (const auto& [atom, term] : each.terms) {
      if (atom.is_value) signals.insert(atom.signal);
    }
  };
  note(form);
  std::ranges::for_each(gaps, note);
  for (const auto& [fork, branch] : context.taken) {
    if (!signals.empty() && *signals.begin() > ranges_.circuit.branches(fork)[branch]) return true;
  }
  return std::ranges::any_of(signals | std::views::drop(1),
                             [&](Signal signal) { return !ranges_.circuit.is_among_constants(signal); });
}

/// Whether the signal is computed, not far back, from a term of the form or on the same fork as one.
bool Bounds::bears_on(Signal signal, const Form& form, Signal except) const {
  std::set<ForkId> forks;
  for (const auto& [atom, term] : form.terms) {
    const Gate& gate = ranges_.circuit[atom.signal];
    if (gate.kind == Gate::Kind::choice && atom.signal != except) forks.insert(gate.group);
  }
  const bool is_short =
      std::ranges::count_if(form.terms, [](const auto& term) { return term.first.is_value; }) <= short_form;
  std::vector<Signal> near{signal};
  ranges_.budget.spend(most_neighbours / 2);
  for (std::size_t at = 0; at < near.size(); ++at) {
    const Gate& gate = ranges_.circuit[near[at]];
    const bool is_choice = gate.kind == Gate::Kind::choice;
    // In a long sum of settled signals, two that share a source are common, and cases seldom help.
    const bool counts = is_short || ranges_[near[at]].status != Ranges::Status::settled;
    if ((counts && near[at] != except && form.terms.contains({near[at]})) ||
        (is_choice && forks.contains(gate.group)))
      return true;
    const auto visit = [&](Signal next) {
      const Gate& about = ranges_.circuit[next];
      if (about.kind == Gate::Kind::input && about.guard == Circuit::start &&
          span_of(about.limit).width() == 0)
        return;
      if (near.size() < most_neighbours && std::ranges::count(near, next) == 0) near.push_back(next);
    };
    if (gate.kind == Gate::Kind::delay || gate.kind == Gate::Kind::sample) continue;
    for (const Signal operand : gate.operands) visit(operand);
    if (!is_choice) continue;
    for (const Signal branch : ranges_.circuit.branches(gate.group)) visit(ranges_.circuit.last_test(branch));
  }
  return false;
}

Bounds::Line Bounds::line_of(Signal signal, const Linearizer& linearizer) const {
  Line line{signal, 1, {}};
  while (const std::optional<Form> form = linearizer.exact(line.base)) {
    if (form->terms.size() != 1 || ranges_.circuit[line.base].type != ranges_.circuit[signal].type) break;
    const auto& [atom, term] = *form->terms.begin();
    if (std::abs(term.factor) != 1 || ranges_.circuit[line.base].op == ir::Op::convert) break;
    line = {atom.signal, line.slope * term.factor,
            line.offset + (form->rest + linearizer.error(line.base)) * line.slope};
  }
  return line;
}

/// A form that is linear in one factor of its products lies between what it is at the two ends of that
/// factor.
std::optional<Span> Bounds::interpolate(const Form& form, Signal after, const Context& context,
                                        unsigned allowance) {
  struct Product {
    Signal signal;
    Line factor;
    Signal other;
  };
  const Linearizer linearizer(ranges_, context);
  std::map<Signal, std::vector<Product>> by_base;
  for (const auto& [atom, term] : form.terms) {
    const Gate& gate = ranges_.circuit[atom.signal];
    if (!atom.is_value || gate.kind != Gate::Kind::operation || gate.op != ir::Op::multiply ||
        !is_real(ranges_.in(context, atom.signal)))
      continue;
    for (const std::size_t side : {0, 1}) {
      const Line factor = line_of(gate.operands[side], linearizer);
      std::vector<Product>& products = by_base[factor.base];
      if (products.empty() || products.back().signal != atom.signal)
        products.push_back({atom.signal, factor, gate.operands[1 - side]});
    }
  }
  const auto score = [&](const auto& entry) {
    const Product& first = entry.second.front();
    return 2 * (entry.second.size() - 1) + (bears_on(first.other, form, first.signal) ? 1 : 0);
  };
  const auto best = std::ranges::max_element(by_base, {}, score);
  if (best == by_base.end() || score(*best) == 0 || best->second.front().signal < after) return std::nullopt;
  const Span ends = span_of(ranges_.in(context, best->first));
  if (!ends.is_finite()) return std::nullopt;
  ++interpolations_;
  Span result = Span::empty();
  for (const double end : {ends.low, ends.high}) {
    Form fixed = form;
    for (const Product& product : best->second) fixed.terms.erase({product.signal});
    for (const auto& [signal, factor, other] : best->second) {
      const double weight = form.terms.at({signal}).factor;
      const Span gain = (Span{end, end} * factor.slope + factor.offset) * weight;
      if (!gain.is_finite()) return std::nullopt;
      linearizer.add(fixed, other, gain.low);
      fixed.rest = fixed.rest + linearizer.error(signal) * weight +
                   join(Span(), span_of(ranges_.in(context, other)) * gain.width());
    }
    result = join(result, bound(std::move(fixed), context, allowance / 2));
  }
  return result;
}

Signal Bounds::choice_to_split(const Form& form, const std::vector<Form>& gaps, const Context& context,
                               unsigned allowance) const {
  const auto is_open = [&](Signal signal) {
    const Gate& gate = ranges_.circuit[signal];
    if (keeps_to_stratum && gate.is_stored && ranges_[signal].status == Ranges::Status::settled) return false;
    return gate.kind == Gate::Kind::choice && gate.operands.size() <= allowance &&
           !context.taken.contains(gate.group);
  };
  for (const auto& [atom, term] : form.terms) {
    if (!is_open(atom.signal)) continue;
    const auto bears = [&, signal = atom.signal](const Form& other) {
      return bears_on(signal, other, signal);
    };
    if (bears(form) || std::ranges::any_of(gaps, bears)) return atom.signal;
  }
  for (const Form& gap : gaps) {
    for (const auto& [atom, term] : gap.terms) {
      if (is_open(atom.signal) && bears_on(atom.signal, form, atom.signal)) return atom.signal;
    }
  }
  return ir::none;
}

Span Bounds::bound(Form form, const Context& context, unsigned allowance) {
  const Linearizer linearizer(ranges_, context);
  std::vector<Form> known = gaps(context);
  // Over the nearest variables, terms cancel exactly.
  const Linearizer::Stop is_computed = [&](Signal signal) {
    return ranges_.circuit[signal].kind != Gate::Kind::choice;
  };
  linearizer.expand(form, is_computed);
  for (Form& gap : known) linearizer.expand(gap, is_computed);
  const Form near = form;
  Span result = constrained(form, known, ranges_.budget);
  Signal choice = allowance < 2 ? ir::none : choice_to_split(form, {}, context, allowance);
  const Linearizer::Stop is_below = [&](Signal signal) {
    const Gate& gate = ranges_.circuit[signal];
    return gate.is_stored && gate.kind != Gate::Kind::choice &&
           ranges_[signal].status == Ranges::Status::settled;
  };
  linearizer.expand(form, is_below);
  for (Form& gap : known) linearizer.expand(gap, is_below);
  if (!keeps_to_stratum && may_share_sources(form, known, context)) {
    linearizer.expand(form);
    for (Form& gap : known) linearizer.expand(gap);
  }
  add_window_gaps(form, known);
  if (std::ranges::any_of(known, [](const Form& gap) { return gap.values().high < 0; })) return Span::empty();
  result = meet(meet(result, constrained(form, known, ranges_.budget)), systems_.values(form));
  if (allowance < 2 || result.width() == 0) return result;
  // What was computed last is taken apart first.
  if (choice == ir::none) choice = choice_to_split(form, known, context, allowance);
  if (const std::optional<Span> between =
          interpolate(form, choice == ir::none ? 0 : choice, context, allowance))
    return meet(result, *between);
  if (choice == ir::none) return result;
  const auto branches = ranges_.branches(context, ranges_.circuit[choice].group);
  Span cases = Span::empty();
  for (const auto& [index, inside] : branches) {
    Form narrowed = near;
    for (auto& [atom, term] : narrowed.terms) {
      if (atom.is_value) term.values = meet(term.values, span_of(ranges_.in(inside, atom.signal)));
    }
    // A third, so that two-way forks do not nest too deep.
    cases = join(cases,
                 bound(std::move(narrowed), inside, allowance / std::max<std::size_t>(branches.size(), 3)));
    if (meet(cases, result) == result) break;
  }
  return meet(result, cases);
}

/// The exact quotient by a positive divisor, from how the dividend compares with multiples of it.
Span Bounds::quotient(const Gate& gate, const Span& divisor, const Context& context, unsigned allowance) {
  const Linearizer linearizer(ranges_, context);
  const auto before_rounding = [&](Signal signal) {
    const bool rounds = gate.type.is_floating() && ranges_.circuit[signal].kind == Gate::Kind::operation;
    return (rounds ? linearizer.exact(signal) : std::nullopt).value_or(linearizer.of(signal));
  };
  Span result = Span::all();
  // Rounding keeps the order of the two, however small they are.
  for (const double sign : {1.0, -1.0}) {
    Form excess = before_rounding(gate.operands[0]);
    excess.add(before_rounding(gate.operands[1]), -sign);
    if ((bound(std::move(excess), context, allowance) * sign).high <= 0)
      (sign > 0 ? result.high : result.low) = sign;
  }
  Form above = linearizer.of(gate.operands[0]);
  Form below = linearizer.of(gate.operands[1]);
  linearizer.expand(below);
  // What comes before all terms of the divisor shares none with it.
  linearizer.expand(above, [&](Signal signal) {
    return below.terms.empty() || signal < below.terms.rbegin()->first.signal;
  });
  std::set<double> ratios;
  for (const auto& [atom, term] : below.terms) {
    if (above.terms.contains(atom) && ratios.size() < 2)
      ratios.insert(above.terms.at(atom).factor / term.factor);
  }
  for (const double ratio : ratios) {
    if (!std::isfinite(ratio) || !std::isfinite(1 / divisor.low)) continue;
    Form excess = above;
    excess.add(below, -ratio);
    const Span rest = join(Span(), bound(std::move(excess), context, allowance));
    result = meet(result, Span{ratio, ratio} + rest * std::nextafter(1 / divisor.low, infinity));
  }
  return result;
}

Value Bounds::plain(Signal signal, const Context& context) const {
  const Gate& gate = ranges_.circuit[signal];
  if (gate.is_condition() && gate.op >= ir::Op::logical_not) return gate.limit;
  return operate(gate.op, gate.type, ranges_.in(context, gate.operands.front()),
                 ranges_.in(context, gate.operands.back()));
}

Value Bounds::derive_choice(const Gate& gate, const Context& context, unsigned allowance) {
  Value result = Value::nothing(gate.type);
  const auto branches = ranges_.branches(context, gate.group);
  for (const auto& [index, inside] : branches)
    result = join(result,
                  tight(gate.operands[index], inside, allowance / std::max<std::size_t>(branches.size(), 3)));
  return result;
}

Value Bounds::derive_nonlinear(Signal signal, const Context& context, unsigned allowance) {
  const Gate& gate = ranges_.circuit[signal];
  const Value a = tight(gate.operands.front(), context, allowance / 2);
  const bool is_unary = gate.operands.front() == gate.operands.back();
  const Value b = is_unary ? a : tight(gate.operands.back(), context, allowance / 2);
  Value result = operate(gate.op, gate.type, a, b);
  if (result.is_empty() || !is_real(a) || !is_real(b)) return result;
  if (gate.op == ir::Op::multiply && is_unary) return meet(result, values_in({0, infinity}, gate.type));
  if (gate.op != ir::Op::divide || span_of(b).low <= 0 || (gate.type.is_floating() && !gate.type.is_ieee()))
    return result;
  return meet(result, result_of(gate, quotient(gate, span_of(b), context, allowance)));
}

Value Bounds::derive(Signal signal, const Context& context, unsigned allowance) {
  const Gate& gate = ranges_.circuit[signal];
  if (context.is_impossible) return Value::nothing(gate.type);
  if (gate.kind == Gate::Kind::choice) return derive_choice(gate, context, allowance);
  if (gate.is_condition()) {
    return Number::truth(may_hold(signal, false, context), may_hold(signal, true, context));
  }
  const bool has_real_operands = std::ranges::all_of(
      gate.operands, [&](Signal operand) { return is_real(ranges_.in(context, operand)); });
  std::optional<Form> exact = has_real_operands ? Linearizer(ranges_, context).exact(signal) : std::nullopt;
  if (!exact) return derive_nonlinear(signal, context, allowance);
  return meet(plain(signal, context), result_of(gate, bound(*std::move(exact), context, allowance)));
}

Value Bounds::tight(Signal signal, const Context& context, unsigned allowance) {
  const Gate& gate = ranges_.circuit[signal];
  Value known = ranges_.in(context, signal);
  if (context.is_impossible) return Value::nothing(gate.type);
  if (allowance == 0 || known.is_empty() || (is_real(known) && span_of(known).width() == 0)) return known;
  const bool is_computed = gate.kind == Gate::Kind::operation || gate.kind == Gate::Kind::choice;
  // The range of a choice, or of what is stored, is already tight under its own guard.
  const bool is_new_place = !context.literals.empty() && context.literals != ranges_.at(gate.guard).literals;
  const bool is_below = keeps_to_stratum && ranges_[signal].status == Ranges::Status::settled &&
                        (gate.is_stored || gate.kind == Gate::Kind::choice);
  if (is_computed && !is_below && !gate.is_condition() &&
      (is_new_place || (!gate.is_stored && gate.kind != Gate::Kind::choice)))
    known = meet(known, derive(signal, context, allowance));
  if (!is_new_place || !is_real(known) || (gate.kind == Gate::Kind::operation && !is_below)) return known;
  return meet(known,
              values_in(bound(Linearizer(ranges_, context).of(signal), context, allowance / 2), gate.type));
}

bool Bounds::may_hold(Signal condition, bool truth, const Context& context) {
  const Gate& gate = ranges_.circuit[condition];
  if (context.is_impossible) return false;
  if (!gate.is_condition()) return ranges_[condition].values.number().contains(truth);
  const Signal a = gate.operands.front();
  const Signal b = gate.operands.back();
  if (gate.op == ir::Op::logical_not) return may_hold(a, !truth, context);
  if (gate.op > ir::Op::logical_not) {
    const bool needs_both = truth == (gate.op == ir::Op::logical_and);
    if (may_hold(a, truth, context) != needs_both) return !needs_both;
    return may_hold(b, truth, needs_both ? ranges_.with_condition(context, a, truth) : context);
  }
  if (std::ranges::count(context.literals, Context::Literal{condition, !truth}) > 0) return false;
  const Number at_first_sight = plain(condition, context).number();
  if (at_first_sight.is_empty() || at_first_sight.is_point()) return at_first_sight.contains(truth);
  const Value left = tight(a, context);
  const Value right = tight(b, context);
  if (!operate(gate.op, gate.type, left, right).number().contains(truth)) return false;
  if (!is_real(left) || !is_real(right) || span_of(left).width() == 0 || span_of(right).width() == 0)
    return true;
  const Span gap = bound(Linearizer(ranges_, context).difference(a, b), context);
  return !gap.is_empty() && compare(gate.op, Real{gap.low, gap.high, false}, Real::point(0)).contains(truth);
}

}  // namespace stratify::analysis::signals
