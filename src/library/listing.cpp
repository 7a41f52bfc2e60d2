#include "library/listing.h"

#include <fmt/format.h>

#include "stratify/names.h"

namespace stratify {
namespace {

void list_hidden_kinds(const Options& options, Results& results) {
  std::string hidden;
  for (const std::string_view name : names<CheckKind>) {
    const CheckKind kind = *from_name<CheckKind>(name);
    if (!options.is_checked(kind) && kind != CheckKind::race)
      hidden += (hidden.empty() ? "" : ", ") + std::string(name);
  }
  if (!hidden.empty()) results.assumptions.push_back("checks that are left out are taken to pass: " + hidden);
}

/// Where an alarm of an older kind stands. A doubt about the same pointer's alignment or type would add
/// nothing.
std::set<Position> places_in_doubt(const ir::SourceProgram& source, const Verdicts& verdicts,
                                   const Options& options) {
  std::set<Position> places;
  for (ir::CheckId id = 0; id < source.checks.size(); ++id) {
    const ir::CheckSite& check = source.checks[id];
    if (verdicts.checks[id].outcome.may_fail && check.kind != CheckKind::undefined &&
        options.is_checked(check.kind))
      places.insert(check.position);
  }
  return places;
}

std::string describe(const values::Race& race) {
  const auto verb = [](const values::Race::Side& side) { return side.is_write ? "writes" : "reads"; };
  const Position& there = race.other.position;
  return fmt::format(": {} {} it here, and {} {} it{}", race.own.context, verb(race.own), race.other.context,
                     verb(race.other),
                     there.line == 0 ? "" : fmt::format(" at {}:{}", there.file, there.line));
}

/// A later stage may have proved each read of an object that the values took to be unset.
std::set<Cause> objects_read_unset(const ir::SourceProgram& source, const Verdicts& verdicts,
                                   const values::Rounds& rounds) {
  std::set<Cause> causes;
  for (ir::CheckId id = 0; id < source.checks.size(); ++id) {
    if (source.checks[id].kind != CheckKind::uninitialized || !verdicts.checks[id].outcome.may_fail) continue;
    if (const std::optional<Cause> cause = rounds.cause_of(id)) causes.insert(*cause);
  }
  return causes;
}

std::vector<Limit> list_limits(const ir::SourceProgram& source, const Verdicts& verdicts,
                               const values::Rounds& rounds, const std::vector<ir::CheckId>& doubts) {
  std::set<Limit> limits;
  std::set<effort::Ledger::Shortage> left = verdicts.shortages;
  for (const ir::CheckId id : doubts) {
    limits.merge(rounds.limits_of(id));
    const ir::FunctionId own = source.checks[id].function;
    std::erase_if(left, [&](const effort::Ledger::Shortage& shortage) {
      if (shortage.function != own && shortage.function != ir::none) return false;
      limits.insert({shortage.budget, source.functions[own].name, source.functions[own].position});
      return true;
    });
  }
  std::vector<Limit> sorted(limits.begin(), limits.end());
  std::ranges::sort(sorted, {}, [](const Limit& limit) { return std::tie(limit.position, limit); });
  return sorted;
}

}  // namespace

void list_checks(const ir::SourceProgram& source, const Verdicts& verdicts, const values::Rounds& rounds,
                 const Options& options, Results& results) {
  list_hidden_kinds(options, results);
  const std::set<Position> in_doubt = places_in_doubt(source, verdicts, options);
  const std::set<Cause> unset =
      options.bare ? std::set<Cause>() : objects_read_unset(source, verdicts, rounds);
  std::vector<ir::CheckId> doubts;
  for (ir::CheckId id = 0; id < source.checks.size(); ++id) {
    const ir::CheckSite& check = source.checks[id];
    const analysis::Judgement& found = verdicts.checks[id];
    const bool is_alarm = found.outcome.may_fail;
    if (check.is_tacit &&
        (!is_alarm || (check.kind == CheckKind::undefined && in_doubt.contains(check.position))))
      continue;
    if (!options.is_checked(check.kind)) {
      if (verdicts[id] != Verdict::violated) continue;
      results.assumptions.push_back(
          fmt::format("{}:{}:{}: a hidden '{}' check is violated{}: {}", check.position.file,
                      check.position.line, check.position.column, name_of(check.kind),
                      rounds.stops_at(id) ? ", so nothing after it is reached" : "", check.alarm));
    } else if (options.outputs.checks) {
      CheckResult& result = results.checks.emplace_back(
          CheckResult{check.kind, verdicts[id], check.position, check.end,
                      source.functions[check.function].name, is_alarm ? check.alarm : check.claim});
      if (!is_alarm) continue;
      if (const auto race = rounds.findings().races.find(id); race != rounds.findings().races.end())
        result.message += describe(race->second);
      result.values = found.values;
      result.call_path = found.call_path;
      if (options.bare) continue;
      result.cause = rounds.cause_of(id);
      if (result.cause && result.cause->kind == CauseKind::unset && !unset.contains(*result.cause))
        result.cause.reset();
      if (verdicts[id] == Verdict::unproved) doubts.push_back(id);
    }
  }
  results.limits = list_limits(source, verdicts, rounds, doubts);
  std::ranges::sort(results.checks, {}, [](const CheckResult& check) {
    return std::tie(check.position, check.kind, check.end, check.message, check.verdict);
  });
}

std::vector<FunctionResult> list_functions(const ir::SourceProgram& source, const Verdicts& verdicts,
                                           std::vector<FunctionResult> described) {
  std::vector<FunctionResult> functions;
  for (ir::FunctionId id = 0; id < source.functions.size(); ++id) {
    const ir::Function& function = source.functions[id];
    if (!function.body || function.is_model) continue;
    FunctionResult& result = functions.emplace_back(
        described.empty() ? FunctionResult{function.name, function.position} : std::move(described[id]));
    if (std::ranges::count(source.entries, id) != 0)
      result.may_return = result.may_return.value_or(true) && verdicts.may_return[id];
  }
  return functions;
}

std::vector<Unreached> list_unreached(const ir::SourceProgram& source, const values::Rounds& rounds) {
  std::vector<Unreached> unreached = source.unreached;
  for (ir::FunctionId id = 0; id < source.functions.size(); ++id) {
    const ir::Function& function = source.functions[id];
    const auto is_listed = [&](const Unreached& other) { return other.position == function.position; };
    if (function.body && !function.is_model && !rounds.may_run(id) &&
        std::ranges::none_of(unreached, is_listed))
      unreached.push_back({function.name, function.position});
  }
  std::ranges::sort(unreached, {},
                    [](const Unreached& function) { return std::tie(function.position, function.name); });
  return unreached;
}

void claim(const ir::SourceProgram& source, const Verdicts& verdicts, const Options& options,
           ir::Proof& proof) {
  const std::vector<ir::CheckId> unbacked = std::exchange(proof.uncovered, {});
  for (ir::CheckId id = 0; id < proof.verdicts.size(); ++id) {
    const Verdict own = std::exchange(proof.verdicts[id], verdicts[id]);
    const bool follows = !contains(unbacked, id) && (own == verdicts[id] || own == Verdict::unreachable);
    if (follows) continue;
    if (options.is_checked(source.checks[id].kind)) {
      proof.unrolled.push_back(id);
    } else {
      proof.verdicts[id] = Verdict::unproved;
    }
  }
}

}  // namespace stratify
