#pragma once

#include <atomic>

#include "effort/ledger.h"
#include "values/focus.h"
#include "values/interpret.h"

namespace stratify::values {

/// What a round may use to be precise.
struct Means {
  bool unrolls = true;
  bool keeps_paths = true;
  bool relates = true;
};

/// Runs rounds that look ever more closely while checks stay open. Each is sound alone, so their verdicts are
/// met. What runs at one level of effort does not depend on the levels above it.
class Rounds {
 public:
  Rounds(const ir::SourceProgram& source, Means means, std::function<bool()> must_stop);

  /// The first, quick round. It is finished even at a limit of the user's.
  void glance();
  /// The rounds of one level. `open` marks the checks that still matter, and loses those that get proved.
  void deepen(unsigned level, std::vector<bool>& open);
  /// The same, beside other work that may settle all checks. If that sets `is_needless`, the rounds stop, and
  /// once `wait` has returned they leave no trace, however far they got.
  void deepen_ahead(unsigned level, std::vector<bool> open, const std::atomic<bool>& is_needless,
                    const std::function<void()>& wait);
  /// Takes bounds that the relational strata have proved, for the rounds to come.
  void learn(const LoopBounds& bounds);

  /// Those of the round that left the fewest checks open.
  const Findings& findings() const { return *best_; }
  /// The same, for a reader on another thread while further rounds run. Values count their copies without a
  /// lock, so a round must copy none from the findings of an earlier one.
  std::shared_ptr<const Findings> shared_findings() const { return best_; }
  /// The work of the first round, which tells how large the program is.
  std::uint64_t first_steps() const { return first_steps_; }
  /// Changes whenever those do.
  unsigned generation() const { return generation_; }
  /// For a check that may fail: whether the executions that do stop there.
  bool stops_at(ir::CheckId check) const { return best_->stops[check]; }
  /// By all rounds.
  const std::vector<ir::Possibilities>& checks() const { return checks_; }
  bool may_return(ir::FunctionId function) const { return may_return_[function]; }
  bool may_run(ir::FunctionId function) const { return may_run_[function]; }
  /// What they rest on.
  const std::set<std::string>& assumptions() const { return assumptions_; }
  std::optional<Cause> cause_of(ir::CheckId check) const;
  /// The budgets that ran out on the way to a check that may fail.
  std::set<Limit> limits_of(ir::CheckId check) const;

  /// Told of each round as it ends, with null if it was given up.
  std::function<void(const std::string&, const Findings*)> observer;

 private:
  Plan plain_plan(unsigned level) const;
  Plan first_plan(unsigned level) const;
  Plan path_plan(unsigned level) const;
  /// What it found, which lasts until the next round; null if it was given up.
  const Findings* run(const std::string& name, Plan plan, std::vector<bool>& open);
  void relate(unsigned level, std::vector<bool>& open);
  void look_closer(unsigned level, std::vector<bool>& open);
  void focus(Plan plan, std::vector<bool>& open);
  void adopt(std::shared_ptr<Findings> found);

  Subject subject_;
  Means means_;
  std::shared_ptr<Findings> best_;
  std::shared_ptr<Findings> latest_;
  std::shared_ptr<Findings> blaming_;  ///< The first round, or the last one that was focused.
  std::uint64_t first_steps_ = 0;
  std::vector<ir::Possibilities> checks_;
  std::vector<bool> may_return_;
  std::vector<bool> may_run_;
  std::set<std::string> assumptions_;
  std::set<ir::FunctionId> crowded_;
  std::set<ir::FunctionId> full_;
  unsigned generation_ = 0;
  bool is_coarse_ = false;
  bool is_rushed_ =
      false;  ///< The first round ran out of steps, so a careful one takes several times as many.
  bool has_new_bounds_ = false;
  bool is_out_of_steps_ = false;  ///< That is why the last round was given up.
  unsigned linear_rounds_ = 0;    ///< Those that had steps enough. A costly one counts as both.
  bool lacks_steps_for_facts_ = false;
  Focus focus_;
  /// The plans that ran to their end with room to spare, so that a higher level would find the same.
  std::set<std::string> exhausted_;
  /// The level at which each plan last ran out of steps and proved nothing. It leaves out the next.
  std::map<std::string, unsigned> wasted_at_;
  unsigned level_ = 0;
  std::optional<Limit> unfinished_;  ///< Where the last round that was given up had got to.
};

}  // namespace stratify::values
