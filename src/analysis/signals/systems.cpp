#include "analysis/signals/systems.h"

#include <set>

namespace stratify::analysis::signals {
namespace {

constexpr std::size_t most_order = 40;
constexpr std::size_t most_modes = 16;
constexpr unsigned most_failures = 3;
constexpr std::size_t most_visited = 1500;
/// A pole closer than this to the unit circle has a response too long to follow.
constexpr double least_margin = 5e-5;

}  // namespace

Systems::Cache& Systems::cache_for(Signal delay) {
  return ranges_[delay].status == Ranges::Status::settled ? settled_ : on_trial_;
}

std::optional<double> Systems::instability(Signal delay) const {
  const auto found = unstable_.find(delay);
  return found != unstable_.end() ? std::optional(found->second) : std::nullopt;
}

Systems::Delays Systems::linear_sources(Signal signal, std::uint32_t clock,
                                        const Linearizer::Stop& stop) const {
  const Context anywhere;
  const Linearizer linearizer(ranges_, anywhere);
  Delays result;
  std::set<Signal, std::greater<>> pending{signal};
  for (std::size_t count = 0; !pending.empty(); ++count) {
    const Signal current = pending.extract(pending.begin()).value();
    const Gate& gate = ranges_.circuit[current];
    if (gate.kind == Gate::Kind::delay && gate.group == clock) insert(result, current);
    if (count > most_visited || ranges_[current].is_opaque || (stop && stop(current))) continue;
    ranges_.budget.spend(6);
    if (const std::optional<Form> form = linearizer.exact(current)) {
      for (const auto& [atom, term] : form->terms) pending.insert(atom.signal);
    } else if (gate.kind == Gate::Kind::choice) {
      pending.insert(gate.operands.begin(), gate.operands.end());
    }
  }
  return result;
}

const Systems::Delays& Systems::sources(Signal delay) {
  const auto [place, is_new] = cache_for(delay).sources.try_emplace(delay);
  const Gate& gate = ranges_.circuit[delay];
  if (is_new) place->second = linear_sources(gate.operands[1], gate.group, nullptr);
  return place->second;
}

const Systems::Delays& Systems::feedback(Signal delay) {
  const auto [place, is_new] = cache_for(delay).feedback.try_emplace(delay);
  if (!is_new) return place->second;
  std::multimap<Signal, Signal> fed;
  Delays upstream{delay};
  for (std::size_t at = 0; at < upstream.size() && at < 4 * most_order; ++at) {
    for (const Signal source : sources(upstream[at])) {
      if (ranges_[source].cycle != ranges_[delay].cycle) continue;
      if (source != delay && !fed.contains(source)) upstream.push_back(source);
      fed.emplace(source, upstream[at]);
    }
  }
  for (Delays pending{delay}; !pending.empty();) {
    auto [each, last] = fed.equal_range(pending.back());
    for (pending.pop_back(); each != last; ++each) {
      if (!contains(place->second, each->second)) pending.push_back(each->second);
      insert(place->second, each->second);
    }
  }
  return place->second;
}

std::optional<Systems::Delays> Systems::members(const Weights& weights, Scope scope) {
  Delays result;
  for (const auto& [delay, weight] : weights) {
    insert(result, delay);
    unite(result, feedback(delay));
  }
  for (Delays pending = result;
       !pending.empty() && result.size() <= most_order && scope != Scope::own_feedback;) {
    const Signal current = pending.back();
    pending.pop_back();
    for (const Signal source : sources(current)) {
      if (contains(result, source) || ranges_[source].status == Ranges::Status::open ||
          (scope == Scope::with_delay_lines && !feedback(source).empty()))
        continue;
      insert(result, source);
      pending.push_back(source);
    }
  }
  return result.size() <= most_order ? std::optional(std::move(result)) : std::nullopt;
}

/// Appends one mode for each way through the choices that pass the state on. False if there are too many, or
/// if a value may not be a real number.
bool Systems::explore(const Delays& members, const Linearizer::Stop& stop, const Context& context,
                      std::vector<Mode>& modes) const {
  const Linearizer linearizer(ranges_, context);
  const std::uint32_t clock = ranges_.circuit[members.front()].group;
  Mode mode;
  std::map<Form::Atom, Filter::Source> sources;
  for (std::size_t row = 0; row < members.size(); ++row) {
    const Signal next = ranges_.circuit[members[row]].operands[1];
    if (!is_real(ranges_.in(context, next))) return false;
    Form form = linearizer.of(next);
    linearizer.expand(form, stop);
    if (form.values().is_empty()) return true;
    if (form.rest != Span()) mode.disturbance.push_back({form.rest, {{row, 1}}});
    for (const auto& [atom, term] : form.terms) {
      const Gate& gate = ranges_.circuit[atom.signal];
      if (atom.is_value && contains(members, atom.signal)) {
        const std::size_t column = std::ranges::lower_bound(members, atom.signal) - members.begin();
        mode.matrix.push_back({row, column, term.factor});
        continue;
      }
      if (gate.kind == Gate::Kind::choice && !context.taken.contains(gate.group) &&
          overlap(linear_sources(atom.signal, clock, stop), members)) {
        return std::ranges::all_of(ranges_.branches(context, gate.group), [&](const auto& branch) {
          return modes.size() < most_modes && explore(members, stop, branch.second, modes);
        });
      }
      sources[atom].values = term.values;
      sources[atom].weights.emplace_back(row, term.factor);
    }
  }
  for (auto& [atom, source] : sources) mode.disturbance.push_back(std::move(source));
  modes.push_back(std::move(mode));
  return std::ranges::all_of(modes.back().disturbance, &Span::is_finite, &Filter::Source::values);
}

std::optional<Filter> Systems::build(const Delays& members, bool is_whole) {
  Filter filter{{}, {{}}, {}, {}};
  std::vector<MatrixEntry> identity;
  std::set<std::uint32_t> cycles;
  const Gate& any = ranges_.circuit[members.front()];
  const Context entry = ranges_.at(any.guard);
  for (std::size_t row = 0; row < members.size(); ++row) {
    const Value first = ranges_.in(entry, ranges_.circuit[members[row]].operands[0]);
    const Value& always = ranges_[members[row]].values;
    if (!is_real(first) || !is_real(always) || !span_of(first).is_finite() || !span_of(always).is_finite())
      return std::nullopt;
    filter.starts[0].push_back({span_of(first), {{row, 1}}});
    filter.sizes.push_back(span_of(always).magnitude());
    identity.push_back({row, row, 1});
    cycles.insert(ranges_[members[row]].cycle);
  }
  // The range of an input from another filter is tighter than the sum over that filter's state.
  const Linearizer::Stop is_input = [&](Signal signal) {
    const Gate& gate = ranges_.circuit[signal];
    return gate.is_stored && gate.kind != Gate::Kind::choice && !cycles.contains(ranges_[signal].cycle);
  };
  std::vector<Mode> modes;
  if (ranges_.is_reached(any.operands[2]) &&
      !explore(members, is_whole ? nullptr : is_input, ranges_.at(any.operands[2]), modes))
    return std::nullopt;
  for (Mode& mode : modes) {
    std::ranges::sort(mode.matrix);
    if (mode.matrix == identity && mode.disturbance.empty()) continue;
    if (mode.matrix.empty()) {
      filter.starts.push_back(std::move(mode.disturbance));
      continue;
    }
    if (!filter.pushes.empty() && mode.matrix != filter.matrix) return std::nullopt;
    filter.matrix = std::move(mode.matrix);
    filter.pushes.push_back(std::move(mode.disturbance));
  }
  if (filter.matrix.empty()) return filter;
  ranges_.budget.spend(members.size() * members.size() * members.size());
  const double radius = pole_radius(members.size(), filter.matrix);
  if (radius < 1 - least_margin) return filter;
  if (radius > 1 - least_margin * least_margin && members == feedback(members.front())) {
    for (const Signal delay : members) unstable_[delay] = radius;
  }
  return std::nullopt;
}

const std::optional<Filter>& Systems::filter_of(const Delays& members, bool is_whole) {
  const bool is_settled =
      std::ranges::all_of(members, [&](Signal delay) { return &cache_for(delay) == &settled_; });
  const auto [place, is_new] = (is_settled ? settled_ : on_trial_).filters.try_emplace({members, is_whole});
  if (is_new) place->second = build(members, is_whole);
  return place->second;
}

bool Systems::is_linear(Signal delay) {
  return feedback(delay).empty() ||
         (feedback(delay).size() <= most_order && filter_of(feedback(delay), false));
}

std::optional<Span> Systems::reach(const Weights& weights, Scope scope) {
  const std::optional<Delays> delays = members(weights, scope);
  // Each part is far cheaper to try than the whole, and is tried once.
  if (!delays || !std::ranges::all_of(*delays, [&](Signal delay) { return is_linear(delay); }))
    return std::nullopt;
  const std::optional<Filter>& filter = filter_of(*delays, scope == Scope::all_upstream);
  if (!filter) return std::nullopt;
  std::vector<double> row(delays->size());
  for (const auto& [delay, weight] : weights)
    row[std::ranges::lower_bound(*delays, delay) - delays->begin()] = weight.factor;
  return filter->reach(std::move(row), ranges_.budget);
}

Span Systems::reach(const Weights& weights) {
  const Signal last = weights.rbegin()->first;
  const bool is_on_trial = &cache_for(last) == &on_trial_;
  if (!is_on_trial || failures_[last] < most_failures) {
    if (const std::optional<Span> found = reach(weights, Scope::all_upstream)) return *found;
    if (is_on_trial) ++failures_[last];
  }
  if (const std::optional<Span> found = reach(weights, Scope::with_delay_lines)) return *found;
  std::map<Signal, Weights> parts;
  for (const auto& [delay, weight] : weights)
    parts[feedback(delay).empty() ? delay : feedback(delay).front()].emplace(delay, weight);
  Span sum;
  for (const auto& [first, part] : parts) {
    Span alone;
    for (const auto& [delay, weight] : part) alone = alone + weight.values * weight.factor;
    const bool is_known = part.size() == 1 && !std::isinf(part.begin()->second.values.high);
    sum = sum + (is_known ? alone : meet(alone, reach(part, Scope::own_feedback).value_or(alone)));
  }
  return sum;
}

Span Systems::values(const Form& form) {
  std::map<std::uint32_t, Weights> by_clock;
  Span sum = form.rest;
  for (const auto& [atom, term] : form.terms) {
    const Gate& gate = ranges_.circuit[atom.signal];
    if (gate.kind == Gate::Kind::delay && ranges_[atom.signal].status != Ranges::Status::open) {
      by_clock[gate.group].emplace(atom.signal, term);
    } else {
      sum = sum + term.values * term.factor;
    }
  }
  for (const auto& [clock, weights] : by_clock) {
    Span alone;
    for (const auto& [delay, weight] : weights) alone = alone + weight.values * weight.factor;
    const bool is_known = weights.size() == 1 && !std::isinf(weights.begin()->second.values.high);
    sum = sum + (is_known ? alone : meet(alone, reach(weights)));
  }
  return sum;
}

}  // namespace stratify::analysis::signals
