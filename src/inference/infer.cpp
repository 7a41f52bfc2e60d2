#include "inference/infer.h"

#include <fmt/format.h>

#include <algorithm>

#include "inference/draft.h"

namespace stratify::inference {
namespace {

/// All but the last are trials.
constexpr unsigned max_rounds = 4;

bool is_alarm(const CheckResult& check) { return check.verdict >= Verdict::unproved; }

std::string fit_for_comment(std::string text) {
  for (std::size_t at = 0; at < text.size(); ++at) {
    if (static_cast<unsigned char>(text[at]) < ' ') text[at] = ' ';
    if (text.compare(at, 2, "*/") == 0 || text.compare(at, 2, "/*") == 0) text.insert(at + 1, " ");
  }
  return text;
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
    for (unsigned round = 1;; ++round) {
      const std::string checked = header();
      const bool is_trial = round < max_rounds;
      Verdicts verdicts = oracle(checked, is_trial);
      const std::set<unsigned> unproved = unproved_lines(verdicts);
      if (is_trial) {
        for (const unsigned line : unproved)
          if (postconditions_.contains(line))
            invariants_[postconditions_[line] - invariants_.data()].is_kept = false;
        for (Entry& entry : entries_)
          adjust(entry, program.functions[entry.draft->entry().function].name, verdicts,
                 round + 1 < max_rounds);
        const bool is_settled = header() == checked;
        if (is_settled) round = max_rounds - 1;
        if (!is_settled || std::ranges::any_of(verdicts.results.checks, is_alarm)) continue;
      }
      std::erase_if(verdicts.results.checks,
                    [&](const CheckResult& check) { return check.position.file == verdicts.header_path; });
      std::erase(verdicts.results.inputs, verdicts.header_path);
      return {header(unproved) + list_of_alarms(verdicts.results), std::move(verdicts.results)};
    }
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

  static void adjust(Entry& entry, const std::string& name, const Verdicts& verdicts, bool may_try) {
    std::multiset<CheckKind> kinds;
    for (const CheckResult& check : verdicts.results.checks)
      if (is_alarm(check) && check.position.file != verdicts.header_path &&
          (check.call_path.empty() ? check.function : check.call_path.front().callee) == name)
        kinds.insert(check.kind);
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
    try_if(&Extras::present, {CheckKind::null});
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

  static std::string list_of_alarms(const Results& results) {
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
        "\n/* Under these contracts, {} an alarm:{} */\n",
        lines.size() == 1 ? "1 line still has" : fmt::format("{} lines still have", lines.size()), list);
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
