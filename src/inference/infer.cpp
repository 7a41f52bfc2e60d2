#include "inference/infer.h"

#include <fmt/format.h>

#include <algorithm>

#include "inference/draft.h"

namespace stratify::inference {
namespace {

constexpr unsigned max_trials = 3;
/// The full effort costs many times a trial's if more are left, and seldom clears them.
constexpr int few_alarms = 8;

bool is_alarm(const CheckResult& check) { return check.verdict >= Verdict::unproved; }

std::string fit_for_comment(std::string text) {
  for (std::size_t at = 0; at < text.size(); ++at) {
    if (static_cast<unsigned char>(text[at]) < ' ') text[at] = ' ';
    if (text.compare(at, 2, "*/") == 0 || text.compare(at, 2, "/*") == 0) text.insert(at + 1, " ");
  }
  return text;
}

std::set<std::string> named_or_all(const std::set<std::string>& pointers, const std::string& messages) {
  std::set<std::string> named = pointers;
  std::erase_if(
      named, [&](const std::string& name) { return messages.find("'" + name + "'") == std::string::npos; });
  return named.empty() ? pointers : named;
}

/// Drops the invariants that are not kept (Houdini: Flanagan and Leino, 2001), and tries extras where alarms
/// are left.
class Refinement {
 public:
  Refinement(const frontend::Interface& interface, const std::deque<Draft>& drafts,
             std::vector<Invariant>& invariants)
      : interface_(interface), invariants_(invariants) {
    for (const Draft& draft : drafts) entries_.push_back({&draft});
  }

  InferredContracts run(const ir::SourceProgram& program, const Oracle& oracle) && {
    Verdicts verdicts;
    std::set<unsigned> unproved;
    for (unsigned round = 1;; ++round) {
      const std::string checked = header();
      verdicts = oracle(checked, true);
      unproved = unproved_lines(verdicts);
      if (round == max_trials) break;
      weaken_invariants(program, verdicts, unproved);
      for (Entry& entry : entries_)
        adjust(entry, program.functions[entry.draft->entry().function].name, verdicts,
               round + 1 < max_trials);
      if (header() == checked) break;
    }
    const auto alarms = std::ranges::count_if(verdicts.results.checks, is_alarm);
    if (alarms > 0 && alarms <= few_alarms && !verdicts.is_at_full_effort) {
      verdicts = oracle(header(), false);
      unproved = unproved_lines(verdicts);
    }
    std::erase_if(verdicts.results.checks,
                  [&](const CheckResult& check) { return check.position.file == verdicts.header_path; });
    std::erase(verdicts.results.inputs, verdicts.header_path);
    return {header(unproved) + list_of_alarms(verdicts), std::move(verdicts.results)};
  }

 private:
  struct Entry {
    const Draft* draft;
    Extras extras;
    Extras tried;
    /// While new extras are on trial: the earlier ones, and the alarms that they left.
    std::optional<std::pair<Extras, std::size_t>> fallback;
  };

  static std::set<unsigned> unproved_lines(const Verdicts& verdicts) {
    std::set<unsigned> lines;
    for (const CheckResult& check : verdicts.results.checks)
      if (is_alarm(check) && check.position.file == verdicts.header_path) lines.insert(check.position.line);
    return lines;
  }

  /// One that is not kept would burden each caller, so it must at least prove the check that it is for.
  void weaken_invariants(const ir::SourceProgram& program, const Verdicts& verdicts,
                         const std::set<unsigned>& unproved) {
    for (const unsigned line : unproved)
      if (postconditions_.contains(line))
        invariants_[postconditions_[line] - invariants_.data()].is_kept = false;
    for (Invariant& invariant : invariants_) {
      if (invariant.is_kept || invariant.bound.check == ir::none) continue;
      const ir::CheckSite& site = program.checks[invariant.bound.check];
      if (std::ranges::any_of(verdicts.results.checks, [&](const CheckResult& check) {
            return is_alarm(check) && check.position == site.position && check.kind == site.kind;
          }))
        invariant.is_needed = false;
    }
  }

  static void adjust(Entry& entry, const std::string& name, const Verdicts& verdicts, bool may_try) {
    std::multiset<CheckKind> kinds;
    std::string nulls;
    for (const CheckResult& check : verdicts.results.checks) {
      if (!is_alarm(check) || check.position.file == verdicts.header_path ||
          (check.call_path.empty() ? check.function : check.call_path.front().callee) != name)
        continue;
      kinds.insert(check.kind);
      if (check.kind == CheckKind::null) nulls += check.message;
    }
    if (const auto fallback = std::exchange(entry.fallback, std::nullopt);
        fallback && kinds.size() >= fallback->second)
      entry.extras = fallback->first;
    const Extras before = entry.extras;
    const auto try_if = [&](bool Extras::* extra, std::initializer_list<CheckKind> helped) {
      if (may_try && std::ranges::any_of(helped, [&](CheckKind kind) { return kinds.contains(kind); }) &&
          !std::exchange(entry.tried.*extra, true))
        entry.extras.*extra = true;
    };
    try_if(&Extras::initialized, {CheckKind::uninitialized});
    if (may_try && entry.tried.used.empty() && kinds.contains(CheckKind::null))
      entry.extras.used = entry.tried.used = named_or_all(entry.draft->suspects(), nulls);
    if (entry.extras.used == before.used) try_if(&Extras::present, {CheckKind::null});
    try_if(&Extras::separated, {CheckKind::undefined, CheckKind::division});
    try_if(&Extras::modest, {CheckKind::overflow, CheckKind::bounds});
    if (entry.extras != before) entry.fallback.emplace(before, kinds.size());
  }

  /// Leaves out the postconditions on these lines.
  std::string header(const std::set<unsigned>& dropped = {}) {
    std::vector<std::vector<ContractLine>> contracts;
    bool names_strings = false;
    for (const Entry& entry : entries_) {
      for (const ContractLine& line : contracts.emplace_back(entry.draft->lines(entry.extras)))
        names_strings = names_strings || line.text.find("_string(") != std::string::npos;
    }
    std::string text =
        "/* What callers must promise, as `stratify contracts` inferred it. Pass this file to --contracts. "
        "*/\n";
    if (names_strings) text += "#include <string.h>\n";
    for (const std::string& line : interface_.preamble) text += line + "\n";
    auto line_number = static_cast<unsigned>(std::ranges::count(text, '\n'));
    postconditions_.clear();
    for (std::size_t index = 0; index < entries_.size(); ++index) {
      if (contracts[index].empty()) continue;
      std::string comment;
      ++line_number;
      for (const ContractLine& line : contracts[index]) {
        ++line_number;
        if (line.invariant != nullptr) postconditions_[line_number] = line.invariant;
        if (line.invariant == nullptr || !dropped.contains(line_number))
          comment += (comment.empty() ? "/*@ " : "\n    ") + line.text + ";";
      }
      ++line_number;
      text += fmt::format("\n{}{}{};\n", comment, comment.empty() ? "" : " */\n",
                          entries_[index].draft->entry().prototype);
    }
    return text;
  }

  static std::string list_of_alarms(const Verdicts& verdicts) {
    const Results& results = verdicts.results;
    std::string list;
    std::set<std::pair<std::string, unsigned>> lines;
    for (const CheckResult& check : results.checks)
      if (is_alarm(check) && lines.emplace(check.position.file, check.position.line).second)
        list += "\n   " + fit_for_comment(fmt::format("{}:{}: {}", check.position.file, check.position.line,
                                                      check.message));
    if (list.empty())
      return fmt::format("\n/* Under these contracts, each of the {} checks is proved or unreachable. */\n",
                         results.checks.size());
    return fmt::format(
        "\n/* Under these contracts, {} an alarm{}:{} */\n",
        lines.size() == 1 ? "1 line still has" : fmt::format("{} lines still have", lines.size()),
        verdicts.is_at_full_effort ? "" : " after a quick check", list);
  }

  const frontend::Interface& interface_;
  std::vector<Invariant>& invariants_;
  std::vector<Entry> entries_;
  std::map<unsigned, const Invariant*> postconditions_;  ///< By their line in the last header.
};

}  // namespace

InferredContracts infer(const ir::SourceProgram& program, const frontend::Interface& interface,
                        const Oracle& oracle) {
  Machine machine(program);
  std::deque<Experiment> experiments;
  for (const frontend::EntryPoint& entry : interface.entries)
    if (!entry.has_precondition) experiments.emplace_back(machine, interface, entry).explore();
  std::vector<Invariant> invariants = guess_invariants(experiments);
  std::deque<Draft> drafts;
  for (Experiment& experiment : experiments) drafts.emplace_back(experiment, invariants);
  return Refinement(interface, drafts, invariants).run(program, oracle);
}

}  // namespace stratify::inference
