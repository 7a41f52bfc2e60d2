#pragma once

#include <set>

#include "analysis/strategy/knowledge.h"
#include "analysis/strategy/stages.h"

namespace stratify::analysis {

/// Runs the jobs of one stage in parallel, within the stage's budget, and adopts what they find.
class StageRun {
 public:
  using Loop = std::pair<ir::ProcedureId, ir::BlockId>;
  using Starved = std::pair<SiteId, const effort::Budget*>;

  /// What all stages work on.
  struct Ground {
    const Subject& subject;
    const Settings& settings;
    Limits& limits;
    const std::vector<ScalarCode>& code;
    Knowledge& knowledge;
  };

  StageRun(const Ground& ground, const Stage& stage) : ground_(ground), stage_(stage) {}

  /// May be called again; the budget is for all calls together.
  void run(const std::vector<Job>& jobs);

  /// Runs one job and adopts nothing. Throws `Abandoned` if it, or the stage, is over its budget.
  Solution solve(const Job& job);

  /// The loops that lost a bound, if `--focus` asks for them.
  const std::set<Loop>& lost_bounds() const { return lost_bounds_; }
  bool has_abandoned() const { return has_abandoned_; }

  /// The goals of the jobs that were over a budget, or that the stage's did not reach.
  const std::vector<Starved>& starved() const { return starved_; }

  bool is_traced = false;
  /// If set, a stratum is only used for these loops.
  const std::set<Loop>* only_for = nullptr;

 private:
  struct Report {
    std::optional<Solution> solution;
    std::uint64_t steps = 0;
    bool is_abandoned = false;
    std::vector<const effort::Budget*> exceeded;
  };

  Report attempt(const Job& job) const;
  void adopt(const Job& job, Report report);
  void starve(const Job& job, const effort::Budget& budget);

  Ground ground_;
  const Stage& stage_;
  std::size_t jobs_ = 0;
  std::uint64_t spent_ = 0;
  std::set<Loop> lost_bounds_;
  std::vector<Starved> starved_;
  bool has_abandoned_ = false;
};

}  // namespace stratify::analysis
