// Prints a program as one of the layers sees it. For developers; it is not installed.

#include <fmt/format.h>

#include <algorithm>
#include <chrono>
#include <iostream>

#include "analysis/analyze.h"
#include "certify/replay/replay.h"
#include "certify/signals/confirm.h"
#include "frontend/load.h"
#include "ir/print.h"
#include "memory/lower.h"
#include "stratify/names.h"
#include "stratify/stratify.h"
#include "values/rounds.h"

namespace {

using namespace stratify;

void print_round(const ir::SourceProgram& source, const Options& options, const std::string& name,
                 const values::Findings* found, double seconds) {
  std::set<std::pair<std::string, unsigned>> lines;
  for (ir::CheckId id = 0; found != nullptr && id < source.checks.size(); ++id) {
    if (found->checks[id].may_fail && options.is_checked(source.checks[id].kind))
      lines.emplace(source.checks[id].position.file, source.checks[id].position.line);
  }
  std::cout << (found == nullptr
                    ? fmt::format("{}: given up, {:.2f} s", name, seconds)
                    : fmt::format("{}: {} lines in doubt, {} steps{}, {} contexts, {:.2f} s", name,
                                  lines.size(), found->steps, found->hasty_at ? " (over budget)" : "",
                                  found->contexts.size(), seconds))
            << '\n'
            << std::flush;
}

std::string line_of(const ir::CheckSite& check) {
  return fmt::format("{}:{}: {}\n", check.position.file, check.position.line, check.alarm);
}

/// Prints each round, and returns the checks that stay open.
std::vector<bool> run_rounds(const ir::SourceProgram& source, const Options& options, values::Rounds& rounds,
                             bool prints) {
  rounds.observer = [&, prints, last = std::clock()](const std::string& name,
                                                     const values::Findings* found) mutable {
    const std::clock_t before = std::exchange(last, std::clock());
    if (prints)
      print_round(source, options, name, found, static_cast<double>(last - before) / CLOCKS_PER_SEC);
  };
  rounds.glance();
  std::vector<bool> open(source.checks.size());
  for (ir::CheckId id = 0; id < open.size(); ++id)
    open[id] = rounds.checks()[id].may_fail && options.is_checked(source.checks[id].kind);
  for (unsigned level = Options::least_effort; level <= Options::default_effort; ++level)
    rounds.deepen(level, open);
  return open;
}

/// Runs the plans that only large programs get to, and returns the checks that all leave open.
std::vector<bool> run_rare_plans(const ir::SourceProgram& source, const Options& options) {
  std::vector<bool> open(source.checks.size());
  for (ir::CheckId id = 0; id < open.size(); ++id) open[id] = options.is_checked(source.checks[id].kind);
  values::Subject subject(source);
  subject.must_stop = [] { return false; };
  const auto run = [&](const std::string& name, values::Plan plan) {
    plan.most_steps = effort::round_steps.first;
    plan.least_merged_cost = 0;
    const std::clock_t start = std::clock();
    const std::unique_ptr<values::Findings> found = values::interpret(subject, plan).findings;
    print_round(source, options, name, found.get(),
                static_cast<double>(std::clock() - start) / CLOCKS_PER_SEC);
    for (ir::CheckId id = 0; found && id < open.size(); ++id)
      open[id] = open[id] && found->checks[id].may_fail;
  };
  run("coarse", {.is_coarse = true});
  if (subject.library.has_resume()) return open;
  run("hasty", {});
  run("hasty and linear", {.relates = true});
  run("linear without unrolling", {.steps = effort::round_steps.first, .partition = {3}, .relates = true});
  return open;
}

/// Runs the default check on one thread, and prints the processor time of each stage that took any.
void print_times(const Input& input, Options options) {
  std::clock_t last = std::clock();
  std::string running;
  options.jobs = 1;
  options.progress = [&](const std::string& next) {
    const double seconds = static_cast<double>(std::clock() - last) / CLOCKS_PER_SEC;
    if (seconds >= 0.05) std::cout << fmt::format("{:6.2f} s  {}\n", seconds, running) << std::flush;
    last = std::clock();
    running = next;
  };
  analyze(input, options);
  options.progress("");
}

/// What the checker of certificates would not confirm, if each check were called `proved`.
std::string print_replay(const ir::SourceProgram& source, const Options& options) {
  std::map<ir::CheckId, Verdict> claims;
  for (ir::CheckId id = 0; id < source.checks.size(); ++id) {
    if (options.is_checked(source.checks[id].kind)) claims.emplace(id, Verdict::proved);
  }
  const auto left = certify::left_by_replay(source, claims, Options::least_effort, [] { return false; });
  std::string text = fmt::format("{} of {} checks confirmed\n", claims.size() - left.size(), claims.size());
  for (const auto& [id, verdict] : left) text += line_of(source.checks[id]);
  return text;
}

/// The same for the checker's proof about signals, and each check that may be reached.
std::string print_signals(const ir::SourceProgram& source, const ir::NumericProgram& numeric, ir::Proof proof,
                          const Options& options) {
  std::vector<ir::CheckId> claims;
  for (ir::CheckId id = 0; id < source.checks.size(); ++id) {
    const bool is_reached = std::exchange(proof.verdicts[id], Verdict::proved) != Verdict::unreachable;
    if (is_reached && options.is_checked(source.checks[id].kind)) claims.push_back(id);
  }
  std::string text;
  for (const ir::CheckId id :
       certify::signals::unconfirmed(numeric, proof, claims, Options::least_effort, [] { return false; }))
    text += line_of(source.checks[id]);
  return text;
}

std::string print(const std::string& stage, const Input& input, Options options) {
  if (stage == "times") return print_times(input, options), "";
  const ir::SourceProgram source = frontend::load(input);
  if (stage == "source") return to_string(source);
  if (stage == "replay") return print_replay(source, options);
  if (stage == "plans") {
    const std::vector<bool> open = run_rare_plans(source, options);
    std::string text;
    for (ir::CheckId id = 0; id < open.size(); ++id) {
      if (open[id]) text += line_of(source.checks[id]);
    }
    return text;
  }
  values::Rounds rounds(source, {}, [] { return false; });
  std::vector<bool> open;
  if (stage == "values" || stage == "open") {
    open = run_rounds(source, options, rounds, stage == "values");
  } else {
    rounds.glance();
  }
  if (stage == "values") {
    std::string text;
    for (ir::CheckId id = 0; id < open.size(); ++id) {
      const ir::CheckSite& check = source.checks[id];
      const Cause cause = rounds.cause_of(id).value_or(Cause());
      if (open[id])
        text += fmt::format("{}:{}: {} ({} {} {})\n", check.position.file, check.position.line, check.alarm,
                            name_of(cause.kind), cause.name, cause.position.line);
    }
    return text;
  }
  effort::Ledger ledger(Options::default_effort);
  const ir::NumericProgram numeric =
      memory::lower(source, rounds.findings(), stage == "open" ? &open : nullptr, ledger);
  if (stage != "proof" && stage != "signals") return to_string(numeric);
  options.certify = true;
  analysis::Limits limits(options, std::chrono::steady_clock::now());
  const analysis::Outcome outcome = analysis::analyze(source, numeric, options, limits, ledger);
  if (stage == "signals") return print_signals(source, numeric, outcome.proof, options);
  return to_string(numeric, &outcome.proof);
}

}  // namespace

int main(int argc, char** argv) {
  const std::vector<std::string> words(argv + 1, argv + argc);
  if (words.size() < 2 || !std::set<std::string>{"source", "values", "plans", "open", "numeric", "proof",
                                                 "replay", "signals", "times"}
                               .contains(words[0])) {
    std::cerr << "Usage: stratify-ir source|values|plans|open|numeric|proof|replay|signals|times [KIND...] "
                 "FILE... [-- "
                 "compiler flags]\n"
                 "  source   what the front end makes of the C\n"
                 "  values   the rounds of the values layer, and the checks that they leave open\n"
                 "  plans    the same for the rounds that only large programs get to\n"
                 "  open     the numeric program for those checks\n"
                 "  numeric  the whole program once memory has become numbers\n"
                 "  proof    the numeric program with the invariants that the default check finds\n"
                 "  replay   the checks that the replay of a certificate cannot confirm at the least effort\n"
                 "  signals  the same for its proof about filters and floats\n"
                 "  times    the processor time of each stage of the default check\n";
    return 2;
  }
  const auto dashes = std::ranges::find(words, "--");
  Input input;
  Options options;
  for (const std::string& word : std::ranges::subrange(words.begin() + 1, dashes)) {
    const std::optional<CheckKind> kind = from_name<CheckKind>(word);
    kind ? void(options.checks.insert(*kind)) : input.files.push_back(word);
  }
  if (dashes != words.end()) input.compiler_flags.assign(dashes + 1, words.end());
  try {
    std::cout << print(words[0], input, options);
  } catch (const InputError& error) {
    std::cerr << "stratify-ir: " << error.what() << '\n';
    return 2;
  }
}
