#include "inference/invariants.h"

#include <algorithm>

#include "inference/value.h"

namespace stratify::inference {
namespace {

constexpr std::size_t calls_per_type = 1500;
constexpr std::size_t steps_per_type = 1'500'000;
/// Sequences are short at first, for many different set-ups, and then long, to reach the limits.
constexpr std::size_t short_sequence = 4;
constexpr std::size_t long_sequence = 150;
constexpr std::size_t calls_in_short_sequences = 200;

constexpr std::size_t tries_on_a_state = 4;
/// Stands for the region of a struct that a function allocates and returns.
constexpr std::size_t returned = SIZE_MAX;

/// A function, and its parameter that points to the struct.
struct Use {
  Experiment* experiment;
  std::size_t region;
};

std::optional<std::size_t> term_of(const Inputs& inputs, std::size_t region, const std::string& member) {
  const auto found = std::ranges::find_if(
      inputs.terms, [&](const Term& term) { return term.region == region && term.member == member; });
  return found != inputs.terms.end() ? std::optional<std::size_t>(found - inputs.terms.begin())
                                     : std::nullopt;
}

TermSet terms_in(const Inputs& inputs, std::size_t region) {
  TermSet terms = 0;
  for (std::size_t index = 0; index < inputs.terms.size(); ++index)
    if (inputs.terms[index].region == region) terms |= only(index);
  return terms;
}

std::set<std::string> members_among(const Use& use, TermSet terms) {
  std::set<std::string> members;
  const Inputs& inputs = use.experiment->inputs;
  for (std::size_t index = 0; index < inputs.terms.size(); ++index)
    if ((terms & terms_in(inputs, use.region) & only(index)) != 0 && inputs.terms[index].type.is_integer())
      members.insert(inputs.terms[index].member);
  return members;
}

void read_state(const Use& use, const Snapshot& state, std::vector<Number>& values) {
  const Inputs& inputs = use.experiment->inputs;
  for (std::size_t index = 0; index < inputs.terms.size(); ++index) {
    const Term& term = inputs.terms[index];
    if (term.region != use.region || term.offset + term.bytes > state.size()) continue;
    std::uint64_t bits = 0;
    for (std::uint64_t i = 0; i < term.bytes; ++i) bits |= std::uint64_t{state[term.offset + i]} << (8 * i);
    values[index] = converted(from_bits(bits, term.type), term.type, ir::Type::unbounded()).number;
  }
}

class Lifecycle {
 public:
  Lifecycle(std::string record, std::vector<Use> setups, std::vector<Use> users)
      : record_(std::move(record)), setups_(std::move(setups)), users_(std::move(users)) {
    for (const Use& use : setups_) {
      if (use.region == returned) {
        note_chosen_in_result(*use.experiment);
      } else {
        chosen_.merge(members_among(use, use.experiment->all(&Run::set_from_parameters)));
      }
    }
  }

  void run(std::vector<Invariant>& invariants) {
    for (const Use& use : users_)
      for (const Bound& bound : use.experiment->bounds) pass_to_setups(use, bound);
    walk();
    if (states_.empty()) return;
    std::set<std::string> indices;
    for (const Use& use : users_) {
      indices.merge(members_among(use, use.experiment->all(&Run::indices)));
      std::vector<Bound> own = use.experiment->bounds;
      std::erase_if(own, [&](const Bound& bound) { return take_over(use, bound); });
      use.experiment->bounds = std::move(own);
    }
    for (const Use& use : users_) {
      const std::set<std::string> read = members_among(use, use.experiment->all(&Run::read));
      const std::set<std::string> tested = members_among(use, use.experiment->all(&Run::tested));
      for (const std::string& member : indices) {
        if (!chosen_.contains(member)) guess_limits(member);
        for (const std::string& other : read)
          if (other != member &&
              (indices.contains(other) || chosen_.contains(other) || tested.contains(other)) &&
              !chosen_.contains(member))
            guess_order(member, other);
      }
    }
    std::ranges::move(found_, std::back_inserter(invariants));
  }

 private:
  static const Snapshot& state_after(const Use& use, const Run& run) {
    return use.region == returned ? run.result : run.regions[use.region].final_state;
  }

  void note_chosen_in_result(const Experiment& setup) {
    const Use& user = users_.front();
    for (const Term& term : user.experiment->inputs.terms) {
      const auto is_chosen = [&](const Observation& seen) {
        return term.offset < seen.run.result.size() && seen.run.result_is_set_from_parameters[term.offset];
      };
      if (term.region == user.region && std::ranges::any_of(setup.observations, is_chosen))
        chosen_.insert(term.member);
    }
  }

  /// A member that a set-up copies from a parameter is best bounded there.
  void pass_to_setups(const Use& user, const Bound& bound) {
    const Inputs& inputs = user.experiment->inputs;
    if (bound.other || inputs.terms[bound.term].region != user.region || is_of_library(user, bound)) return;
    for (const Use& setup : setups_) {
      Experiment& experiment = *setup.experiment;
      for (std::size_t term = 0; term < experiment.inputs.terms.size(); ++term) {
        const auto is_copied = [&](const Observation& seen) {
          std::vector<Number> members(inputs.terms.size());
          read_state(user, state_after(setup, seen.run), members);
          return state_after(setup, seen.run).empty() || members[bound.term] == seen.sample.values[term];
        };
        if (!experiment.inputs.terms[term].region && std::ranges::all_of(experiment.observations, is_copied))
          experiment.add({bound.kind, term, bound.limit});
      }
    }
  }

  void walk() {
    std::minstd_rand random(1);
    const Machine& machine = users_.front().experiment->machine;
    const std::size_t start = machine.steps();
    std::vector<std::size_t> earlier;
    earlier.reserve(users_.size());
    for (const Use& use : users_) earlier.push_back(use.experiment->observations.size());
    std::size_t calls_left = 0;
    for (std::size_t call = 0; call < calls_per_type && machine.steps() - start < steps_per_type; ++call) {
      const bool starts = calls_left == 0;
      // Some sequences call one function many times in a row.
      if (starts || random() % 4 == 0) favourite_ = random();
      const Use& use = starts ? setups_[random() % setups_.size()] : users_[favourite_ % users_.size()];
      std::optional<Sample> sample = use.experiment->draw();
      if (!sample) continue;
      if (!starts) {
        sample->contents[use.region] = states_.back();
        read_state(use, states_.back(), sample->values);
        --calls_left;
        const auto rejects = [&](const Bound& bound) {
          return !bound.holds(sample->values) && !is_of_library(use, bound);
        };
        if (std::ranges::any_of(use.experiment->bounds, rejects)) continue;
      }
      const Run run = use.experiment->observe(*sample);
      const TermSet members = terms_in(use.experiment->inputs, use.region);
      if (run.outcome != Run::Outcome::returned || state_after(use, run).empty() ||
          (starts && use.region != returned && (run.written & members) == 0))
        continue;
      states_.push_back(state_after(use, run));
      states_.back().resize(users_.front().experiment->inputs.regions[users_.front().region].element->size);
      if (!starts && run.regions[use.region].is_freed) calls_left = 0;
      if (starts) calls_left = call < calls_in_short_sequences ? short_sequence : long_sequence;
    }
    // How far a function reaches on a state that cannot arise says nothing.
    for (std::size_t index = 0; index < users_.size(); ++index) {
      std::vector<Observation>& seen = users_[index].experiment->observations;
      for (std::size_t old = 0; old < earlier[index] && seen.size() > earlier[index]; ++old)
        for (Usage& usage : seen[old].run.regions) usage.extent = usage.input_extent = 0;
    }
  }

  /// Whether the bound is on a member whose values the library alone decides.
  bool is_of_library(const Use& use, const Bound& bound) const {
    const std::set<std::string> members = members_among(use, bound.terms());
    return std::ranges::any_of(members, [&](const std::string& member) { return !chosen_.contains(member); });
  }

  /// The values of the member in each state.
  std::vector<Number> history(const std::string& member) const {
    const Use& use = users_.front();
    std::vector<Number> values(use.experiment->inputs.terms.size());
    std::vector<Number> all;
    const std::optional<std::size_t> term = term_of(use.experiment->inputs, use.region, member);
    for (std::size_t index = 0; term && index < states_.size(); ++index) {
      read_state(use, states_[index], values);
      all.push_back(values[*term]);
    }
    return all;
  }

  /// Adds the invariant if it held in each state.
  void propose(const std::string& member, const std::string& other, Bound bound, bool is_needed,
               ir::FunctionId failing = ir::none) {
    const std::vector<Number> first = history(member);
    const std::vector<Number> second = other.empty() ? first : history(other);
    bound.term = 0;
    if (bound.other) bound.other = 1;
    if (first.empty() || second.empty()) return;
    for (std::size_t index = 0; index < first.size(); ++index)
      if (!bound.holds({first[index], second[index]})) return;
    const auto is_same = [&](const Invariant& known) {
      return known.member == member && known.other_member == other && known.bound.kind == bound.kind &&
             known.bound.limit == bound.limit && known.bound.factor == bound.factor;
    };
    auto known = std::ranges::find_if(found_, is_same);
    if (known == found_.end()) known = found_.insert(known, {record_, member, other, bound, is_needed});
    if (failing != ir::none) known->needed_by.insert(failing);
  }

  /// Then it is for the caller to avoid that state, as with a full stack or a finished hash.
  bool fails_on_a_reached_state(const Use& use, const Bound& bound) const {
    std::size_t tries = 0;
    std::optional<Sample> sample = use.experiment->draw();
    for (std::size_t index = 0; sample && index < states_.size() && tries < tries_on_a_state; ++index) {
      read_state(use, states_[index], sample->values);
      if (bound.holds(sample->values)) continue;
      ++tries;
      sample->contents[use.region] = states_[index];
      if (use.experiment->observe(*sample).outcome == Run::Outcome::failed) return true;
      sample = use.experiment->draw();
    }
    return false;
  }

  bool take_over(const Use& use, const Bound& bound) {
    if (!is_of_library(use, bound) || fails_on_a_reached_state(use, bound)) return false;
    const std::vector<Term>& terms = use.experiment->inputs.terms;
    if ((bound.terms() & ~terms_in(use.experiment->inputs, use.region)) == 0)
      propose(terms[bound.term].member, bound.other ? terms[*bound.other].member : "", bound, true,
              use.experiment->inputs.entry.function);
    return true;
  }

  /// A limit is believed if it was reached early, and is next to a constant of the program.
  void guess_limits(const std::string& member) {
    const std::vector<Number> values = history(member);
    if (values.empty()) return;
    const Inputs& inputs = users_.front().experiment->inputs;
    const Term& term = inputs.terms[*term_of(inputs, users_.front().region, member)];
    const std::set<Number>& constants = setups_.front().experiment->machine.constants();
    const auto [least, most] = std::ranges::minmax(values);
    if (least > term.lowest() && least >= 0)
      propose(member, "", {Bound::Kind::at_least, 0, std::min<Number>(least, 1)}, false);
    if (most < term.highest() && std::ranges::count(values, most) > 1 &&
        (constants.contains(most) || constants.contains(most + 1)))
      propose(member, "", {Bound::Kind::at_most, 0, most}, false);
  }

  /// An order is believed if the two members came close at several values.
  void guess_order(const std::string& member, const std::string& other) {
    const std::vector<Number> first = history(member);
    const std::vector<Number> second = history(other);
    std::set<Number> meetings;
    bool is_strict = true;
    for (std::size_t index = 0; index < std::min(first.size(), second.size()); ++index) {
      if (second[index] - first[index] <= 1) meetings.insert(first[index]);
      is_strict = is_strict && first[index] < second[index];
    }
    if (meetings.size() > 2)
      propose(member, other, {Bound::Kind::at_most, 0, is_strict ? -1 : 0, 1, -1}, chosen_.contains(other));
  }

  std::string record_;
  std::vector<Use> setups_;
  std::vector<Use> users_;
  std::set<std::string> chosen_;  ///< The members that a set-up computes from its parameters.
  std::size_t favourite_ = 0;
  std::vector<Snapshot> states_;
  std::vector<Invariant> found_;
};

}  // namespace

std::optional<Bound> Invariant::on(const Inputs& inputs, std::size_t region) const {
  if (inputs.regions[region].parent || inputs.regions[region].element->name != record) return std::nullopt;
  Bound own = bound;
  const std::optional<std::size_t> term = term_of(inputs, region, member);
  if (bound.other) own.other = term_of(inputs, region, other_member);
  if (!term || own.other.has_value() != bound.other.has_value()) return std::nullopt;
  own.term = *term;
  return own;
}

bool sets_up(const Experiment& experiment, std::size_t region) {
  const TermSet members = terms_in(experiment.inputs, region);
  return (experiment.all(&Run::read) & members) == 0 && (experiment.all(&Run::written) & members) != 0;
}

std::vector<Invariant> guess_invariants(std::deque<Experiment>& experiments) {
  std::map<std::string, std::pair<std::vector<Use>, std::vector<Use>>> uses;
  std::map<std::string, std::vector<Use>> makers;
  for (Experiment& experiment : experiments) {
    if (std::ranges::any_of(experiment.observations,
                            [](const Observation& seen) { return !seen.run.result.empty(); }))
      makers[experiment.inputs.entry.result_record].push_back({&experiment, returned});
    std::set<std::string> seen;
    for (std::size_t region = 0; region < experiment.inputs.regions.size(); ++region) {
      const Region& each = experiment.inputs.regions[region];
      if (each.parent || each.element->kind != Shape::Kind::record || !seen.insert(each.element->name).second)
        continue;
      auto& [setups, users] = uses[each.element->name];
      if (sets_up(experiment, region)) setups.push_back({&experiment, region});
      if ((experiment.all(&Run::read) & terms_in(experiment.inputs, region)) != 0)
        users.push_back({&experiment, region});
    }
  }
  std::vector<Invariant> invariants;
  for (auto& [record, both] : uses) {
    auto& [setups, users] = both;
    // One that writes fewer members than another only changes a setting.
    const auto count = [](const Use& use) {
      return members_among(use, use.experiment->all(&Run::written)).size();
    };
    std::size_t most = 0;
    for (const Use& use : setups) most = std::max(most, count(use));
    std::ranges::copy_if(setups, std::back_inserter(users),
                         [&](const Use& use) { return count(use) < most; });
    std::erase_if(setups, [&](const Use& use) { return count(use) < most; });
    if (setups.empty()) setups = makers[record];
    const auto changes = [](const Use& use) {
      return !members_among(use, use.experiment->all(&Run::written)).empty();
    };
    if (!setups.empty() && std::ranges::any_of(users, changes))
      Lifecycle(record, setups, users).run(invariants);
  }
  return invariants;
}

}  // namespace stratify::inference
