#include "analysis/signals/solver.h"

#include <ranges>

#include "analysis/signals/windows.h"
#include "ir/edges.h"

namespace stratify::analysis::signals {
namespace {

constexpr unsigned most_ascents = 300;
constexpr unsigned most_descents = 12;
constexpr unsigned most_bisections = 13;
constexpr std::size_t large_stratum = 300;
constexpr unsigned most_leaves = 32;
/// A descent that gains less than this share of a range is the last.
constexpr double least_gain = 1e-3;

/// By how many times its size a guess is raised, when it fails for the `count`-th time.
double overshoot(unsigned count) {
  constexpr unsigned careful = 6;
  constexpr unsigned doublings = 24;
  constexpr std::array<double, careful> first{0, 0, 1e-3, 1e-2, 1e-1, 0.5};
  if (count < careful) return first[count];
  return count < careful + doublings ? 1 : std::exp2(8 << std::min(count - careful - doublings, 7U));
}

/// Solves one component. It guesses ranges for the delays, and for the sums that decide whether a saturation
/// or a wrap-around acts. If the guesses at all earlier times imply them now, they hold by induction on time.
class Stratum {
 public:
  Stratum(std::vector<Signal> signals, Ranges& ranges, Systems& systems, Bounds& bounds)
      : signals_(std::move(signals)),
        circuit_(ranges.circuit),
        ranges_(ranges),
        systems_(systems),
        bounds_(bounds) {}

  void run() {
    std::ranges::sort(signals_);
    const Signal first = signals_.front();
    const bool is_delay = circuit_[first].kind == Gate::Kind::delay;
    if (signals_.size() == 1) {
      if (circuit_[first].kind != Gate::Kind::input)
        ranges_[first].values = is_delay ? next_values(first) : evaluate(first);
      return set_status(Ranges::Status::settled);
    }
    choose_guesses();
    bounds_.keeps_to_stratum = true;
    for (unsigned round = 0; !ascend(round >= most_ascents); ++round) {
    }
    for (unsigned round = 0; round < most_descents && descend(); ++round) {
    }
    bisect(&Span::high);
    bisect(&Span::low);
    bounds_.keeps_to_stratum = false;
    for (const auto& [signal, guess] : guesses_) {
      if (circuit_[signal].kind != Gate::Kind::delay) continue;
      if (std::optional<Form> balance = balance_of(signal, ranges_, bounds_))
        bounds_.balances.emplace(signal, *std::move(balance));
      if (const std::optional<RunningSum> running = running_sum(signal, ranges_, bounds_))
        bounds_.running_sums.emplace(signal, std::pair(running->window, running->without_one));
    }
    set_status(Ranges::Status::settled);
    for (const Signal signal : signals_) {
      if (circuit_[signal].kind != Gate::Kind::delay)
        ranges_[signal].values = meet(ranges_[signal].values, evaluate(signal));
    }
  }

 private:
  struct Guess {
    std::optional<Value> values;
    unsigned failures = 0;
    Value implied;  ///< By the guesses, in the last round.
    Span too_small =
        Span::empty();  ///< At each end, the last guess that failed there with no filter to go by.
  };

  void set_status(Ranges::Status status) {
    for (const Signal signal : signals_) ranges_[signal].status = status;
  }

  void choose_guesses() {
    std::vector<Signal> tested;
    for (const Signal signal : signals_) {
      const Gate& gate = circuit_[signal];
      if (gate.kind == Gate::Kind::delay) guesses_[signal].values = Value::nothing(gate.type);
      if (gate.kind != Gate::Kind::operation) continue;
      scales_ =
          scales_ || gate.type.is_floating() || gate.op == ir::Op::divide || gate.op == ir::Op::shift_right;
      if (gate.is_condition() || (gate.op == ir::Op::convert && gate.type.is_integer()))
        tested.insert(tested.end(), gate.operands.begin(), gate.operands.end());
    }
    if (!scales_ || guesses_.size() < 2) return;
    for (const Signal signal : tested) {
      const Gate& gate = circuit_[signal];
      if (gate.kind == Gate::Kind::operation && !gate.is_condition() && contains(signals_, signal))
        guesses_[signal];
    }
  }

  Value evaluate(Signal signal, bool is_tight = false) {
    const Gate& gate = circuit_[signal];
    const Context context = ranges_.at(gate.guard);
    Value result = Value::nothing(gate.type);
    if (context.is_impossible) return result;
    if (gate.kind == Gate::Kind::guard)
      return gate.operands.empty() || bounds_.may_hold(gate.operands[0], true, context) ? gate.limit : result;
    if (gate.kind == Gate::Kind::sample) {
      for (const Signal operand : gate.operands) result = join(result, bounds_.tight(operand, context));
      return result;
    }
    const bool is_choice = gate.kind == Gate::Kind::choice;
    if (!is_choice && !is_tight && !gate.is_stored &&
        (gate.is_condition() || Linearizer(ranges_, context).exact(signal)))
      return bounds_.plain(signal, context);
    const std::size_t interpolations = bounds_.interpolations();
    const bool kept = std::exchange(bounds_.keeps_to_stratum, bounds_.keeps_to_stratum && !is_tight);
    result = bounds_.derive(signal, context);
    bounds_.keeps_to_stratum = kept;
    const double size = span_of(result).width();
    ranges_[signal].is_opaque = !is_choice && bounds_.interpolations() != interpolations &&
                                size < 0.9 * span_of(bounds_.plain(signal, context)).width();
    for (std::size_t index = 0; is_choice && index < gate.operands.size(); ++index) {
      const Span unguarded = join(span_of(result), span_of(ranges_[gate.operands[index]].values));
      if (circuit_[gate.operands[index]].is_stored &&
          ranges_.is_reached(circuit_.branches(gate.group)[index]) && unguarded != span_of(result) &&
          is_tested(gate.operands[index], circuit_.branches(gate.group)[index]))
        ranges_[signal].is_opaque = true;
    }
    return result;
  }

  /// Whether the tests on the way to a place narrow the signal.
  bool is_tested(Signal signal, Signal guard) const {
    return ranges_.in(ranges_.at(guard), signal) != ranges_[signal].values;
  }

  /// Adds the values that a turn may give the delay, other than the one that it had.
  void add_changes(Signal delay, Signal next, const Context& context, unsigned& leaves, Value& result) {
    const Gate& gate = circuit_[next];
    if (next == delay || context.is_impossible) return;
    if (gate.kind != Gate::Kind::choice || next < delay || leaves + gate.operands.size() > most_leaves) {
      result = join(result, bounds_.tight(next, context));
      return;
    }
    leaves += gate.operands.size();
    Value changes = Value::nothing(gate.type);
    for (const auto& [index, inside] : ranges_.branches(context, gate.group))
      add_changes(delay, gate.operands[index], inside, leaves, changes);
    result = join(result, meet(changes, ranges_.in(context, next)));
  }

  Value first_values(Signal delay) {
    const Gate& gate = circuit_[delay];
    return meet(bounds_.tight(gate.operands[0], ranges_.at(gate.guard)), gate.limit);
  }

  /// The values of a delay, from the ranges of the turn before.
  Value next_values(Signal delay) {
    const Gate& gate = circuit_[delay];
    Value result = first_values(delay);
    unsigned leaves = 0;
    add_changes(delay, gate.operands[1], ranges_.at(gate.operands[2]), leaves, result);
    return meet(result, gate.limit);
  }

  /// The values of a delay, from the ranges of all turns before.
  Value lasting_values(Signal delay) {
    const Gate& gate = circuit_[delay];
    const std::optional<RunningSum> running = running_sum(delay, ranges_, bounds_);
    Value sum = running ? meet(running->values, gate.limit) : gate.limit;
    if (std::optional<Form> balance = balance_of(delay, ranges_, bounds_)) {
      balance->terms.erase({delay});
      sum = meet(sum, values_in(balance->values() * -1, gate.type));
    }
    if (!scales_) return sum;
    Form alone;
    alone.add({delay}, 1, Span::all());
    const Span response = systems_.values(alone);
    return response.is_finite() ? meet(sum, values_in(response, gate.type)) : sum;
  }

  void propagate() {
    set_status(Ranges::Status::open);
    for (const Signal signal : signals_) {
      const auto guess = guesses_.find(signal);
      if (circuit_[signal].kind == Gate::Kind::delay) {
        ranges_[signal].values = *guess->second.values = join(*guess->second.values, first_values(signal));
      } else if (guess != guesses_.end() && guess->second.values) {
        ranges_[signal].values = meet(evaluate(signal), *guess->second.values);
      } else {
        ranges_[signal].values = evaluate(signal);
      }
    }
    set_status(Ranges::Status::on_trial);
  }

  static Value raised(const Gate& gate, const Value& old, const Value& needed, unsigned failures) {
    Value both = join(old, needed);
    if (overshoot(failures) == 0) return both;
    Span wider = span_of(both);
    const double extra = multiply_up(overshoot(failures), wider.magnitude());
    if (wider.low < span_of(old).low) wider.low -= extra;
    if (wider.high > span_of(old).high) wider.high += extra;
    return std::isinf(extra) ? gate.limit : meet(join(both, values_in(wider, gate.type)), gate.limit);
  }

  /// True if the guesses hold; otherwise raises those that do not.
  bool ascend(bool gives_up) {
    propagate();
    bool holds = true;
    for (auto& [signal, guess] : guesses_) {
      const Gate& gate = circuit_[signal];
      const bool is_delay = gate.kind == Gate::Kind::delay;
      const Value lasting = is_delay ? lasting_values(signal) : gate.limit;
      guess.implied = meet(lasting, is_delay ? next_values(signal) : evaluate(signal, true));
      if (guess.values && leq(guess.implied, *guess.values)) continue;
      holds = false;
      if (is_delay && lasting == gate.limit) {
        const Span old = span_of(*guess.values);
        if (span_of(guess.implied).low < old.low) guess.too_small.low = old.low;
        if (span_of(guess.implied).high > old.high) guess.too_small.high = old.high;
      }
      const Value needed = lasting != gate.limit ? join(lasting, guess.implied) : guess.implied;
      guess.values =
          gives_up ? gate.limit : raised(gate, guess.values.value_or(needed), needed, guess.failures++);
    }
    systems_.end_trial();
    return holds;
  }

  /// Narrows guesses that hold to what they imply. True if that was worth doing again.
  bool descend() {
    bool has_gained = false;
    for (auto& [signal, guess] : guesses_) {
      const Value narrower = meet(*guess.values, guess.implied);
      const bool is_bisected = std::isfinite(guess.too_small.low) || std::isfinite(guess.too_small.high);
      has_gained = has_gained || span_of(narrower).width() < (1 - (is_bisected ? 50 : 1) * least_gain) *
                                                                 span_of(*guess.values).width();
      guess.values = narrower;
      ranges_[signal].values = meet(ranges_[signal].values, narrower);
    }
    if (has_gained) try_guesses();
    return has_gained;
  }

  /// A rate limiter backs off from too wide a guess by one step a round. This moves one end of such guesses
  /// towards the last that failed, as far as they still hold.
  void bisect(double Span::* end) {
    const unsigned rounds = signals_.size() < large_stratum ? most_bisections : most_bisections / 4;
    bool holds = true;
    for (unsigned round = 0; round < rounds; ++round) {
      std::map<Signal, Guess> before = guesses_;
      bool has_moved = false;
      for (auto& [signal, guess] : guesses_) {
        Span narrower = span_of(*guess.values);
        const double gap = narrower.*end - guess.too_small.*end;
        const double outwards = end == &Span::high ? gap : -gap;
        if (!is_real(*guess.values) || !std::isfinite(gap) ||
            outwards <= least_gain * narrower.magnitude() / 8)
          continue;
        before[signal].too_small.*end = narrower.*end -= gap / 2;
        guess.values = meet(*guess.values, values_in(narrower, circuit_[signal].type));
        has_moved = true;
      }
      if (!has_moved) break;
      holds = try_guesses();
      if (!holds) guesses_ = std::move(before);
    }
    if (!holds) propagate();
  }

  /// True if the guesses imply themselves.
  bool try_guesses() {
    propagate();
    for (auto& [signal, guess] : guesses_) {
      const bool is_delay = circuit_[signal].kind == Gate::Kind::delay;
      guess.implied = is_delay ? meet(lasting_values(signal), next_values(signal)) : evaluate(signal, true);
    }
    systems_.end_trial();
    return std::ranges::all_of(
        guesses_, [](const auto& entry) { return leq(entry.second.implied, *entry.second.values); });
  }

  std::vector<Signal> signals_;
  const Circuit& circuit_;
  Ranges& ranges_;
  Systems& systems_;
  Bounds& bounds_;
  std::map<Signal, Guess> guesses_;
  bool scales_ = false;  ///< Whether the cycle may shrink a value, as a stable filter must.
};

}  // namespace

void solve(const std::vector<Signal>& wanted, Ranges& ranges, Systems& systems, Bounds& bounds) {
  ir::Edges sources(ranges.circuit.size());
  std::vector<bool> is_wanted(sources.size());
  for (std::vector<Signal> pending = wanted; !pending.empty();) {
    const Signal signal = pending.back();
    pending.pop_back();
    if (is_wanted[signal]) continue;
    is_wanted[signal] = true;
    sources[signal] = ranges.circuit.sources(signal);
    pending.insert(pending.end(), sources[signal].begin(), sources[signal].end());
  }
  std::vector<std::vector<Signal>> components = ir::components(sources);
  for (std::uint32_t index = components.size(); index-- > 0;) {
    if (!is_wanted[components[index].front()]) continue;
    for (const Signal signal : components[index]) ranges[signal].cycle = index;
    Stratum(std::move(components[index]), ranges, systems, bounds).run();
  }
}

}  // namespace stratify::analysis::signals
