#include "refute/refute.h"

#include <chrono>
#include <map>

#include "refute/reproducer.h"
#include "refute/search.h"

namespace stratify::refute {
namespace {

/// A unit of work is about one statement.
std::uint64_t budget_for(const Atlas& atlas, unsigned effort) {
  constexpr std::uint64_t least = 1'500'000;
  constexpr std::uint64_t for_each_statement = 40;
  return (least + for_each_statement * atlas.statements) << effort >> Options::default_effort;
}

/// For each check of the program, its alarm. Several checks, as in copies of an operand, can have one.
std::vector<CheckResult*> alarms_by_check(const ir::SourceProgram& program, Results& results) {
  std::multimap<std::tuple<Position, Position, CheckKind>, CheckResult*> by_place;
  for (CheckResult& check : results.checks) {
    const bool is_alarm = check.verdict == Verdict::unproved || check.verdict == Verdict::violated;
    // A run has one context at a time, so it shows no race.
    if (is_alarm && check.kind != CheckKind::race)
      by_place.emplace(std::tuple(check.position, check.end, check.kind), &check);
  }
  std::vector<CheckResult*> alarms(by_place.empty() ? 0 : program.checks.size());
  for (ir::CheckId id = 0; id < alarms.size(); ++id) {
    const ir::CheckSite& site = program.checks[id];
    const auto [first, last] = by_place.equal_range(std::tuple(site.position, site.end, site.kind));
    for (auto entry = first; entry != last && alarms[id] == nullptr; ++entry)
      if (entry->second->message.starts_with(site.alarm)) alarms[id] = entry->second;
  }
  return alarms;
}

}  // namespace

void add_counterexamples(const ir::SourceProgram& program, const Options& options, Results& results) {
  const std::vector<CheckResult*> alarms = alarms_by_check(program, results);
  if (alarms.empty()) return;
  if (options.progress) options.progress("searching for failing inputs");
  const Atlas atlas(program, std::vector<bool>(alarms.begin(), alarms.end()));
  const auto start = std::chrono::steady_clock::now();
  const auto must_stop = [&] {
    const std::chrono::duration<double> spent = std::chrono::steady_clock::now() - start;
    const bool is_over = (options.interrupt && *options.interrupt) ||
                         (options.time_limit_seconds && spent.count() >= *options.time_limit_seconds);
    results.complete = results.complete && !is_over;
    return is_over;
  };
  for (auto& [id, story] : search(atlas, budget_for(atlas, options.effort), must_stop)) {
    CheckResult& alarm = *alarms[id];
    if (alarm.counterexample && !alarm.counterexample->reproducer.empty()) continue;
    story.told.reproducer = write_reproducer(program, program.checks[id], story);
    alarm.counterexample = std::move(story.told);
    alarm.call_path = std::move(story.calls);
  }
}

}  // namespace stratify::refute
