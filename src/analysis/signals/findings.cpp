#include "analysis/signals/findings.h"

#include <set>

#include "analysis/signals/interest.h"
#include "analysis/signals/solver.h"

namespace stratify::analysis::signals {
namespace {

/// Short loops are unrolled first. A long one is more often a stream of samples than a filter's taps.
constexpr std::array<unsigned, 2> turns_to_unroll{16, 300};
/// An attempt gets one unit of steps, and one more for so many variables that hold signals. The size of the
/// circuit would be no measure, since unrolling makes that of any nest of loops large.
constexpr std::uint64_t origins_per_unit = 12;

constexpr std::uint64_t tracing_share = 16;
constexpr std::size_t most_blamed_gates = 5000;

std::optional<double> unstable_source(Signal signal, const Ranges& ranges, const Systems& systems) {
  std::set<Signal> seen{signal};
  for (std::vector<Signal> pending{signal}; !pending.empty() && seen.size() < most_blamed_gates;) {
    const Signal current = pending.back();
    pending.pop_back();
    const Gate& gate = ranges.circuit[current];
    const std::optional<double> pole = systems.instability(current);
    // An integer that only accumulates is a counter or a sum, not a filter.
    if (pole && (gate.type.is_floating() || *pole > 1 + 1e-6) &&
        span_of(ranges[current].values) == span_of(gate.limit))
      return pole;
    for (const Signal operand : gate.operands) {
      if (gate.kind != Gate::Kind::guard && seen.insert(operand).second) pending.push_back(operand);
    }
  }
  return std::nullopt;
}

void judge(const Subject& subject, const Interest& interest, const Trace& trace, const Ranges& ranges,
           const Systems& systems, Bounds& bounds, Findings& findings) {
  std::map<SiteId, Possibilities> seen;
  std::map<SiteId, Findings::Alarm> alarms;
  for (SiteId site = 0; site < subject.sites.size(); ++site) {
    if (interest.sites[site] && !trace.is_skipped[subject.sites[site].procedure])
      seen[site] = Possibilities::none();
  }
  for (const Trace::Test& test : trace.tests) {
    const Context context = ranges.at(test.guard);
    if (!seen.contains(test.site) || context.is_impossible) continue;
    const bool may_fail = bounds.may_hold(test.condition, false, context);
    seen[test.site].include({!may_fail || bounds.may_hold(test.condition, true, context), may_fail});
    if (!may_fail) continue;
    const auto [place, is_new] = alarms.try_emplace(test.site);
    Findings::Alarm& alarm = place->second;
    if (is_new) alarm.pole = unstable_source(test.condition, ranges, systems);
    for (std::size_t index = 0; index < test.shown.size(); ++index) {
      const Value values = bounds.tight(test.shown[index], context);
      if (is_new) alarm.shown.push_back(values);
      alarm.shown[index] = join(alarm.shown[index], values);
    }
  }
  for (const auto& [site, possibilities] : seen) findings.sites[site].narrow(possibilities);
  for (auto& [site, alarm] : alarms) findings.alarms.try_emplace(site, std::move(alarm));
}

void describe(const Subject& subject, const Trace& trace, const Ranges& ranges, Bounds& bounds,
              Findings& findings) {
  std::map<std::pair<ir::ProcedureId, ir::BlockId>, Box> heads;
  for (const Trace::Visit& visit : trace.visits) {
    const Context context = ranges.at(visit.guard);
    if (trace.is_skipped[visit.procedure] || context.is_impossible) continue;
    Box box;
    for (const auto& [variable, signal] : visit.values)
      box.set(variable, subject.program.variables[variable].type, bounds.tight(signal, context));
    const auto [place, is_new] = heads.try_emplace({visit.procedure, visit.head}, box);
    if (!is_new) place->second = join(place->second, box);
  }
  for (const auto& [head, box] : heads) findings.heads[head] = meet(findings.heads[head], box);
}

/// True if unrolling longer loops might find more.
bool attempt(const Subject& subject, const ProgramBoxes& boxes, const Interest& interest, Limits& limits,
             std::uint64_t unit, Findings& findings) {
  // Only a first attempt may cost more in a larger program.
  const std::uint64_t units =
      1 + (interest.most_turns == turns_to_unroll.front() ? interest.origins / origins_per_unit : 0);
  Budget tracing(limits, unit * (1 + units / tracing_share));
  const Trace traced = trace(subject, boxes, interest, tracing);
  std::vector<Signal> wanted;
  for (const Trace::Test& test : traced.tests) {
    wanted.insert(wanted.end(), {test.guard, test.condition});
    wanted.insert(wanted.end(), test.shown.begin(), test.shown.end());
  }
  for (const Trace::Visit& visit : traced.visits) {
    wanted.push_back(visit.guard);
    for (const auto& [variable, signal] : visit.values) wanted.push_back(signal);
  }
  Budget solving(limits, unit * units);
  Ranges ranges(traced.circuit, solving);
  Systems systems(ranges);
  Bounds bounds(ranges, systems);
  solve(wanted, ranges, systems, bounds);
  judge(subject, interest, traced, ranges, systems, bounds, findings);
  describe(subject, traced, ranges, bounds, findings);
  return traced.has_longer_loop;
}

}  // namespace

void analyse(const Subject& subject, const ProgramBoxes& boxes, const std::vector<SiteId>& open, Kinds kinds,
             bool describes_loops, Limits& limits, effort::Ledger& ledger, Findings& findings) {
  std::vector<SiteId> left = open;
  std::erase_if(left, [&](SiteId site) { return findings.sites.contains(site); });
  for (const unsigned turns : turns_to_unroll) {
    std::optional<Interest> interest = interest_in(subject, left, kinds, describes_loops);
    if (!interest) return;
    interest->most_turns = turns;
    try {
      if (!attempt(subject, boxes, *interest, limits, ledger[effort::signal_steps], findings)) return;
    } catch (const Abandoned&) {
      for (const SiteId site : left) {
        if (interest->sites[site])
          ledger.run_out(effort::signal_steps, subject.source.checks[subject.sites[site].check->id].function);
      }
      return;
    }
    std::erase_if(
        left, [&](SiteId site) { return findings.sites.contains(site) && !findings.sites[site].may_fail; });
    describes_loops = false;
  }
}

}  // namespace stratify::analysis::signals
