#pragma once

#include <set>

#include "analysis/strategy/knowledge.h"
#include "analysis/strategy/stages.h"

namespace stratify::analysis {

/// Decides which analyses run, on what, and in which order.
class Strategy {
 public:
  Strategy(const Subject& subject, const Settings& settings, const Options& options, Limits& limits)
      : subject_(subject), settings_(settings), options_(options), limits_(limits) {}

  Knowledge prove();
  Rivals compare();
  /// False if a limit of the user's, or a loop that did not settle in the paper's setting, cut something
  /// short.
  bool is_complete() const { return !limits_.were_reached() && !gave_up_; }

 private:
  using Loop = std::pair<ir::ProcedureId, ir::BlockId>;
  using Uses = std::function<bool(ir::ProcedureId, const VarSet& own, const std::vector<ir::BlockId>& heads)>;

  void run_bare(Knowledge& knowledge);
  void escalate(Knowledge& knowledge);
  void describe_loops(Knowledge& knowledge);
  void infer_boxes(Knowledge& knowledge, const HeadBoxes& known);
  void narrow_boxes(Knowledge& knowledge);
  void unroll(Knowledge& knowledge);

  /// Runs a stage and adopts its results. Returns the loops that lost a bound, if `--focus` asks for them.
  std::set<Loop> run(const Stage& stage, const std::vector<Job>& jobs, Knowledge& knowledge,
                     bool is_traced = false, const Uses& uses = nullptr);
  void specialise(const Knowledge& knowledge);
  std::vector<SiteId> open_sites(const Knowledge& knowledge) const;
  void announce(const std::string& stage) const;

  const Subject& subject_;
  const Settings& settings_;
  const Options& options_;
  Limits& limits_;
  std::vector<ScalarCode> code_;  ///< By procedure; empty when out of date.
  bool gave_up_ = false;
};

}  // namespace stratify::analysis
