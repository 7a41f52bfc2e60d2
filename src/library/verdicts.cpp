#include "library/verdicts.h"

#include <fmt/format.h>

#include <atomic>
#include <future>

#include "ir/size.h"
#include "memory/lower.h"

namespace stratify {
namespace {

/// From so many steps of the first round on, values take long enough to run beside the strata.
constexpr std::uint64_t long_round = 80'000;

/// What the strata of one level have found.
struct Related {
  std::vector<bool> asked;
  ir::NumericProgram numeric;
  analysis::Outcome outcome;
  effort::Ledger ledger;
};

class Decider {
 public:
  Decider(const ir::SourceProgram& source, values::Rounds& rounds, Options options, analysis::Limits& limits)
      : source_(source),
        rounds_(rounds),
        options_(std::move(options)),
        limits_(limits),
        open_(source.checks.size()) {
    options_.outputs = {};
    options_.trace = options_.certify = options_.export_obligations = false;
    if (options_.progress) {
      options_.progress = [this, show = options_.progress](const std::string& stage) {
        show(fmt::format("effort {} of {}, {} of {} checks open: {}", level_, options_.effort,
                         std::ranges::count(open_, true), open_.size(), stage));
      };
    }
    verdicts_ = undecided(source, rounds);
    for (ir::CheckId id = 0; id < open_.size(); ++id) open_[id] = options_.is_checked(source.checks[id].kind);
  }

  Verdicts run() && {
    take_rounds();
    for (bool is_ahead = false; level_ <= options_.effort && has_open(); ++level_) {
      if (options_.progress) options_.progress("values");
      if (!std::exchange(is_ahead, false)) rounds_.deepen(level_, open_);
      take_rounds();
      if (!has_open() || !is_worth_relating() || std::ranges::count(for_strata(), true) == 0) continue;
      lowered_ = rounds_.generation();
      is_ahead = level_ < options_.effort && rounds_.first_steps() >= long_round;
      adopt(is_ahead ? relate_beside_values() : relate(rounds_.findings(), options_));
    }
    take_rounds();
    for (ir::FunctionId id = 0; id < source_.functions.size(); ++id)
      verdicts_.may_return[id] = verdicts_.may_return[id] && rounds_.may_return(id);
    return std::move(verdicts_);
  }

 private:
  bool has_open() const { return std::ranges::count(open_, true) != 0 && !limits_.are_reached(); }

  /// With the same facts and room to spare, the strata would only find the same again. They leave out an even
  /// level if they have proved nothing, or if the program is too large for more room to change its cost.
  bool is_worth_relating() const {
    const bool is_even = level_ % 2 == 0;
    if (is_even && statements_ > effort::inlined_statements.at(level_)) return false;
    const bool has_more_room = std::ranges::any_of(
        verdicts_.shortages,
        [&](const effort::Ledger::Shortage& shortage) { return level_ > shortage.steady_to; });
    return lowered_ != rounds_.generation() || (has_more_room && (has_paid_ || !is_even));
  }

  void narrow(ir::CheckId id, ir::Possibilities possibilities) {
    verdicts_.checks[id].outcome.narrow(possibilities);
    open_[id] = open_[id] && verdicts_.checks[id].outcome.may_fail;
  }

  void take_rounds() {
    for (ir::CheckId id = 0; id < open_.size(); ++id) narrow(id, rounds_.checks()[id]);
  }

  /// The strata know nothing of races.
  std::vector<bool> for_strata() const {
    std::vector<bool> asked = open_;
    for (ir::CheckId id = 0; id < asked.size(); ++id)
      asked[id] = asked[id] && source_.checks[id].kind != CheckKind::race;
    return asked;
  }

  Related relate(const values::Findings& findings, const Options& options) const {
    if (options.progress) options.progress("modelling memory");
    Related found{for_strata(), {}, {}, effort::Ledger(level_)};
    found.numeric = memory::lower(source_, findings, &found.asked, found.ledger);
    found.outcome = analysis::analyze(source_, found.numeric, options, limits_, found.ledger);
    return found;
  }

  /// Values go on to the next level meanwhile. Neither sees what the other finds, however many threads there
  /// are.
  Related relate_beside_values() {
    Options others = options_;
    if (others.jobs > 1) --others.jobs;
    // Progress is only told on the calling thread.
    if (options_.jobs != 1 && options_.progress) std::exchange(others.progress, nullptr)("values and strata");
    std::atomic<bool> has_settled_all = false;
    const auto run_strata = [&, findings = rounds_.shared_findings()] {
      Related found = relate(*findings, others);
      bool is_open = false;
      for (ir::CheckId id = 0; id < open_.size(); ++id)
        is_open = is_open || (open_[id] && (!found.asked[id] || found.outcome.checks[id].outcome.may_fail));
      has_settled_all = !is_open;
      return found;
    };
    std::future<Related> strata =
        std::async(options_.jobs == 1 ? std::launch::deferred : std::launch::async, run_strata);
    if (options_.jobs == 1) strata.wait();
    if (options_.jobs == 1 && options_.progress) options_.progress("values");
    rounds_.deepen_ahead(level_ + 1, open_, has_settled_all, [&] { strata.wait(); });
    return strata.get();
  }

  void adopt(Related related) {
    auto& [asked, numeric, outcome, ledger] = related;
    const std::vector<bool> before = open_;
    statements_ = ir::statements_in(numeric);
    for (ir::CheckId id = 0; id < open_.size(); ++id) {
      if (!asked[id]) continue;
      analysis::Judgement& found = outcome.checks[id];
      found.outcome.may_pass = found.outcome.may_pass || contains(numeric.passed_elsewhere, id);
      narrow(id, found.outcome);
      found.outcome = verdicts_.checks[id].outcome;
      verdicts_.checks[id] = std::move(found);
    }
    for (const ir::FunctionId entry : source_.entries) {
      if (outcome.functions[entry].may_return == false) verdicts_.may_return[entry] = false;
    }
    values::LoopBounds bounds;
    for (const analysis::LoopBound& bound : outcome.bounds) {
      const auto end = [](const std::optional<Integer>& limit) {
        return limit ? values::Ints::of(*limit) : values::Ints::all();
      };
      bounds[bound.loop][bound.variable] =
          values::Ints::range(end(bound.range.low).low(), end(bound.range.high).high());
    }
    rounds_.learn(bounds);
    verdicts_.shortages = ledger.shortages();
    has_paid_ = open_ != before;
  }

  const ir::SourceProgram& source_;
  values::Rounds& rounds_;
  Options options_;
  analysis::Limits& limits_;
  std::vector<bool> open_;
  Verdicts verdicts_;
  unsigned level_ = Options::least_effort;
  bool has_paid_ = true;
  std::size_t statements_ = 0;  ///< Of the last numeric program.
  std::optional<unsigned> lowered_;
};

}  // namespace

Verdicts undecided(const ir::SourceProgram& source, const values::Rounds& rounds) {
  Verdicts verdicts{std::vector<analysis::Judgement>(source.checks.size())};
  for (ir::FunctionId id = 0; id < source.functions.size(); ++id)
    verdicts.may_return.push_back(rounds.may_return(id));
  return verdicts;
}

Verdicts decide(const ir::SourceProgram& source, values::Rounds& rounds, const Options& options,
                analysis::Limits& limits) {
  return Decider(source, rounds, options, limits).run();
}

}  // namespace stratify
