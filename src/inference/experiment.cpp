#include "inference/experiment.h"

#include <fmt/format.h>

#include <algorithm>

namespace stratify::inference {
namespace {

constexpr std::size_t runs_per_entry = 400;
constexpr std::size_t least_observations = 24;
constexpr std::size_t steps_per_entry = 600'000;
constexpr std::size_t steps_per_run = 400'000;
/// For a run with an extreme value, which is of use only if it fails soon.
constexpr std::size_t steps_per_probe = 20'000;
/// A check that fails again and again has a cause that bounds do not express.
constexpr unsigned attempts_per_check = 6;
constexpr unsigned draws_per_sample = 200;
constexpr std::size_t runs_with_null = 12;

using Kind = Bound::Kind;

}  // namespace

bool Bound::holds(const std::vector<Number>& values) const {
  const Number value = values[term] + (other ? factor * values[*other] : 0);
  return kind == Kind::at_most    ? value <= limit
         : kind == Kind::at_least ? value >= limit
         : kind == Kind::not_zero ? value != 0
                                  : value % limit == 0;
}

std::string Bound::text(const Inputs& inputs) const {
  const std::string& name = inputs.terms[term].name;
  if (kind == Kind::not_zero) return name + " != 0";
  if (kind == Kind::multiple_of) return fmt::format("{} % {} == 0", name, limit);
  const char* sign = kind == Kind::at_most ? "<" : ">";
  const bool is_strict = limit == (kind == Kind::at_most ? -1 : 1);
  if (other && factor < 0 && (limit == 0 || is_strict))
    return fmt::format("{} {}{} {}", name, sign, is_strict ? "" : "=", inputs.terms[*other].name);
  return fmt::format("{}{} {}= {}", name,
                     other ? (factor < 0 ? " - " : " + ") + inputs.terms[*other].name : "", sign, limit);
}

Experiment::Experiment(Machine& shared, const frontend::Interface& interface,
                       const frontend::EntryPoint& entry)
    : machine(shared), inputs(interface, entry), random_(1) {}

Number Experiment::small_value(const Term& term, Number largest) {
  return std::min<Number>(random_() % (largest + 1), term.highest());
}

Number Experiment::extreme_value(const Term& term) {
  const Number power = Number{1} << (random_() % 17);
  const std::array<Number, 7> choices{term.highest(), term.lowest(), -1, 0, power, -power, 1000};
  return std::clamp(choices[random_() % choices.size()], term.lowest(), term.highest());
}

std::optional<Sample> Experiment::draw() {
  constexpr std::array<Number, 4> scales{4, 9, 9, 20};
  constexpr Number larger_scale = 70;
  Sample sample{.seed = static_cast<std::uint32_t>(random_())};
  for (unsigned attempt = 0; attempt < draws_per_sample; ++attempt) {
    const Number scale = scales[random_() % scales.size()];
    sample.values.clear();
    for (const Term& term : inputs.terms)
      sample.values.push_back(
          small_value(term, random_() % (inputs.terms.size() + 2) == 0 ? larger_scale : scale));
    for (const Bound& bound : bounds) {
      if (bound.holds(sample.values)) continue;
      const Term& term = inputs.terms[bound.term];
      Number& value = sample.values[bound.term];
      const Number edge = bound.limit - (bound.other ? bound.factor * sample.values[*bound.other] : 0);
      if (bound.kind == Kind::multiple_of) value = value % 5 * bound.limit;
      if (bound.kind == Kind::at_least) value = edge + small_value(term, scale);
      if (bound.kind == Kind::at_most) value = edge - small_value(term, std::clamp<Number>(edge, 0, scale));
      value = std::clamp(value, term.lowest(), term.highest());
    }
    if (std::ranges::all_of(bounds, [&](const Bound& bound) { return bound.holds(sample.values); }))
      return sample;
  }
  return std::nullopt;
}

Run Experiment::observe(const Sample& sample) {
  Run run = machine.run(inputs, sample, numbers, steps_per_run);
  for (std::size_t index = 0; index < inputs.terms.size(); ++index) {
    const Term& term = inputs.terms[index];
    if (term.region && !term.is_length && term.member.empty() &&
        std::cmp_greater(run.regions[*term.region].extent, term.bytes))
      numbers &= ~only(index);
  }
  cursors.insert(run.cursors.begin(), run.cursors.end());
  if (run.outcome == Run::Outcome::returned) observations.push_back({sample, run});
  return run;
}

void Experiment::explore() {
  const std::size_t start = machine.steps();
  const std::size_t runs = std::min(runs_per_entry, 8 + 40 * inputs.terms.size());
  for (std::size_t count = 0; count < runs; ++count) {
    if (machine.steps() - start > steps_per_entry * (observations.size() < least_observations ? 2 : 1)) break;
    std::optional<Sample> sample = draw();
    if (!sample) {
      bounds.pop_back();
      continue;
    }
    std::optional<std::size_t> probed;
    if (count % 2 == 1 && count > 8 && !inputs.terms.empty()) {
      probed = count / 2 % inputs.terms.size();
      sample->values[*probed] = extreme_value(inputs.terms[*probed]);
      if (inputs.terms[*probed].is_length ||
          !std::ranges::all_of(bounds, [&](const Bound& bound) { return bound.holds(sample->values); }))
        continue;
    }
    const Run run = probed ? machine.run(inputs, *sample, numbers, steps_per_probe) : observe(*sample);
    if (run.outcome != Run::Outcome::failed || (probed && run.check == ir::none && run.culprits == 0) ||
        ++attempts_[run.check] > attempts_per_check)
      continue;
    if (probed && explain(*sample, run, *probed)) continue;
    for (const TermSet suspects : {run.culprits, run.tested & ~run.culprits}) {
      std::size_t term = 0;
      while (term < inputs.terms.size() &&
             ((suspects & numbers & only(term)) == 0 || !explain(*sample, run, term)))
        ++term;
      if (term < inputs.terms.size()) break;
    }
  }
  std::erase_if(bounds, [&](const Bound& bound) { return (bound.terms() & ~numbers) != 0; });
  for (const Bound& bound : bounds) forget_outside(bound);
}

void Experiment::forget_outside(const Bound& bound) {
  std::erase_if(observations, [&](const Observation& seen) { return !bound.holds(seen.sample.values); });
}

// A change that merely steers around the check is not told from one that satisfies it.
bool Experiment::is_avoided(Sample sample, const Run& run,
                            std::initializer_list<std::pair<std::size_t, Number>> changes) {
  for (const auto& [term, value] : changes) sample.values[term] = value;
  const Run again = machine.run(inputs, sample, numbers, steps_per_probe);
  const bool is_same =
      again.check == run.check && (run.check != ir::none || run.culprits == 0 || again.culprits != 0);
  return again.outcome != Run::Outcome::failed || !is_same;
}

bool Experiment::explain(const Sample& sample, const Run& run, std::size_t index) {
  const Term& term = inputs.terms[index];
  const auto passes = [&](Number value) {
    return term.lowest() <= value && value <= term.highest() && is_avoided(sample, run, {{index, value}});
  };
  Number bad = sample.values[index];
  const std::array<Number, 6> usual{4, 1, 2, 16, 0, 64};
  const auto* const found = term.is_length ? usual.end() : std::ranges::find_if(usual, passes);
  if (found == usual.end()) return false;
  if (bad == 0 && passes(-1) && passes(1)) return add({Kind::not_zero, index}), true;
  for (const Number step : {2, 4, 8, 16})
    if (bad % step != 0 && passes(step) && passes(3 * step) && !passes(step + step / 2) &&
        !passes(2 * step + 1))
      return add({Kind::multiple_of, index, step}), true;
  Number good = *found;
  while (good - bad > 1 || bad - good > 1) {
    const Number middle = good + (bad - good) / 2;
    (passes(middle) ? good : bad) = middle;
  }
  for (Bound& bound : bounds_at(sample, run, index, good, bad)) {
    bound.check = run.check;
    add(bound);
  }
  return true;
}

// The edge between `good` and `bad` may move with another term.
std::vector<Bound> Experiment::bounds_at(const Sample& sample, const Run& run, std::size_t term, Number good,
                                         Number bad) {
  const Kind kind = good < bad ? Kind::at_most : Kind::at_least;
  for (std::size_t other = 0; other < inputs.terms.size(); ++other) {
    if (other == term || ((run.culprits != 0 ? run.culprits : run.tested) & numbers & only(other)) == 0 ||
        inputs.terms[other].is_length)
      continue;
    const Number moved = sample.values[other] + 1;
    const auto has_edge_at = [&](Number shift) {
      return is_avoided(sample, run, {{other, moved}, {term, good + shift}}) &&
             !is_avoided(sample, run, {{other, moved}, {term, bad + shift}});
    };
    if (moved > inputs.terms[other].highest() || has_edge_at(0)) continue;
    for (const int factor : {-1, 1})
      if (has_edge_at(-factor)) return {{kind, term, good + factor * sample.values[other], other, factor}};
    if (run.check == ir::none || machine.kind_of(run.check) != CheckKind::overflow) continue;
    // A product fits if each factor has half the bits.
    std::vector<Bound> halves;
    for (const std::size_t factor : {term, other}) {
      const Number half = (Number{1} << (std::max<int>(inputs.terms[term].type.bits, 32) / 2 - 1)) - 1;
      if (inputs.terms[factor].highest() > half) halves.push_back({Kind::at_most, factor, half});
      if (inputs.terms[factor].lowest() < -half) halves.push_back({Kind::at_least, factor, -half});
    }
    return halves;
  }
  return {{kind, term, good}};
}

void Experiment::add(const Bound& bound) {
  const auto is_alike = [&](const Bound& known) {
    return known.kind == bound.kind && known.term == bound.term && known.other == bound.other &&
           known.factor == bound.factor;
  };
  const auto known = std::ranges::find_if(bounds, is_alike);
  if (known == bounds.end()) {
    bounds.push_back(bound);
  } else if (bound.kind == Kind::at_most ? bound.limit < known->limit : bound.limit > known->limit) {
    *known = bound;
  }
}

bool Experiment::allows_null(std::size_t region) {
  if (!any(region, &Usage::is_tested)) return false;
  std::size_t tried = 0;
  for (const Observation& seen : observations) {
    if (seen.run.regions[region].extent == 0 && any(region, &Usage::is_written) && tried > 1) continue;
    Sample sample = seen.sample;
    sample.null_region = region;
    if (machine.run(inputs, sample, numbers, steps_per_probe).outcome == Run::Outcome::failed) return false;
    if (++tried == runs_with_null) break;
  }
  return true;
}

TermSet Experiment::all(TermSet Run::* member) const {
  TermSet found = 0;
  for (const Observation& seen : observations) found |= seen.run.*member;
  return found & numbers & ~other_data;
}

bool Experiment::any(std::size_t region, bool Usage::* member) const {
  return std::ranges::any_of(observations,
                             [&](const Observation& seen) { return seen.run.regions[region].*member; });
}

}  // namespace stratify::inference
