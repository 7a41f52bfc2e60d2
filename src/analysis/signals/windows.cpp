#include "analysis/signals/windows.h"

namespace stratify::analysis::signals {
namespace {

constexpr unsigned most_window_cases = 32;
constexpr unsigned longest_line = 65;

/// Follows the difference between a delay and a table's total through one turn, modulo the size of the
/// delay's type, so that an unsigned sum may wrap on the way.
class Drift {
 public:
  Drift(const Ranges& ranges, Signal sum, Signal total) : ranges_(ranges), sum_(sum), total_(total) {}

  /// Adds to `offsets` each value that a turn may set the difference to. False if a turn may move it.
  bool follow(Form form, const Context& context, Span& offsets) {
    const Linearizer linearizer(ranges_, context);
    for (auto term = form.terms.begin(); term != form.terms.end();) {
      const auto [atom, multiple] = *term;
      const Gate& gate = ranges_.circuit[atom.signal];
      if (const std::optional<Form> operands = congruent(atom.signal, linearizer)) {
        form.terms.erase(term);
        form.add(*operands, multiple.factor);
        ranges_.budget.spend(8);
      } else if (gate.kind == Gate::Kind::choice) {
        return std::ranges::all_of(ranges_.branches(context, gate.group), [&](const auto& branch) {
          return ++cases_ <= most_window_cases && follow(form, branch.second, offsets);
        });
      }
      term = form.terms.upper_bound(atom);
    }
    if (form.terms.empty()) {
      offsets = join(offsets, form.rest);
      return true;
    }
    form.add({sum_}, -1, Span::all());
    form.add({total_}, 1, Span::all());
    return form.terms.empty() && form.rest == Span();
  }

 private:
  std::optional<Form> congruent(Signal signal, const Linearizer& linearizer) const {
    const Gate& gate = ranges_.circuit[signal];
    if (gate.kind == Gate::Kind::choice) return linearizer.exact(signal);
    if (gate.kind != Gate::Kind::operation || !ranges_.circuit[gate.operands[0]].type.is_integer())
      return std::nullopt;
    const unsigned bits = ranges_.circuit[sum_].type.bits;
    if (gate.op == ir::Op::convert && bits != 0 && gate.type.bits >= bits)
      return linearizer.of(gate.operands[0]);
    const bool is_exact = gate.op == ir::Op::convert || gate.op == ir::Op::negate || gate.op == ir::Op::add ||
                          gate.op == ir::Op::subtract;
    return is_exact ? linearizer.exact(signal) : std::nullopt;
  }

  const Ranges& ranges_;
  Signal sum_;
  Signal total_;
  unsigned cases_ = 0;
};

Span each_element(const Window& window, const Ranges& ranges) {
  const auto settled = [&](Signal signal) {
    return ranges[signal].status == Ranges::Status::settled ? span_of(ranges[signal].values) : Span::all();
  };
  Span each = window.elements.empty() ? Span::all() : Span::empty();
  for (const Signal element : window.elements) each = join(each, settled(element));
  return meet(each, settled(window.summary));
}

}  // namespace

std::optional<Form> balance_of(Signal delay, const Ranges& ranges, Bounds& bounds) {
  const Gate& sum = ranges.circuit[delay];
  if (!sum.type.is_integer()) return std::nullopt;
  const Context end = ranges.at(sum.operands[2]);
  const Context entry = ranges.at(sum.guard);
  const Linearizer linearizer(ranges, end);
  Form balance;
  Form at_first;
  Form change;  // Of the balance in one turn. Each delay that is added cancels one that was in it.
  Signal added = delay;
  double factor = 1;
  for (unsigned count = 0; count < longest_line; ++count) {
    const Gate& gate = ranges.circuit[added];
    balance.add({added}, factor, added == delay ? Span::all() : span_of(ranges[added].values));
    Linearizer(ranges, entry).add(at_first, gate.operands[0], factor);
    change.add(linearizer.difference(gate.operands[1], added), factor);
    linearizer.expand(change);
    if (change.rest != Span()) return std::nullopt;
    if (change.terms.empty()) {
      balance.rest = balance.rest + bounds.bound(at_first, entry) * -1;
      return balance;
    }
    const auto next = std::ranges::find_if(change.terms, [&](const auto& term) {
      const Gate& other = ranges.circuit[term.first.signal];
      return other.kind == Gate::Kind::delay && other.group == sum.group && other.type.is_integer() &&
             ranges[term.first.signal].status == Ranges::Status::settled &&
             !balance.terms.contains(term.first);
    });
    if (next == change.terms.end()) return std::nullopt;
    added = next->first.signal;
    factor = next->second.factor;
  }
  return std::nullopt;
}

std::optional<RunningSum> running_sum(Signal delay, const Ranges& ranges, Bounds& bounds) {
  const Gate& sum = ranges.circuit[delay];
  for (const Window& window : ranges.circuit.windows) {
    const Gate& total = ranges.circuit[window.total];
    if (!sum.type.is_integer() || total.group != sum.group) continue;
    const Span each = each_element(window, ranges);
    if (!each.is_finite()) continue;
    const Context entry = ranges.at(sum.guard);
    const Context end = ranges.at(sum.operands[2]);
    Span offsets = Span::empty();
    if (!Drift(ranges, delay, window.total)
             .follow(Linearizer(ranges, end).difference(sum.operands[1], total.operands[1]), end, offsets))
      continue;
    offsets =
        join(offsets,
             bounds.bound(Linearizer(ranges, entry).difference(sum.operands[0], total.operands[0]), entry));
    const auto length = static_cast<double>(window.length);
    const Value values = values_in(each * length + offsets, ir::Type::unbounded());
    // Two numbers of one type that are congruent modulo its size are equal.
    if (leq(values, Value::any(sum.type))) return RunningSum{&window, values, each * (length - 1) + offsets};
  }
  return std::nullopt;
}

}  // namespace stratify::analysis::signals
