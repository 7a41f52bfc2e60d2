#pragma once

#include "analysis/strategy/stage_run.h"

namespace stratify::analysis {

/// Decides which analyses run, on what, and in which order.
class Strategy {
 public:
  Strategy(const Subject& subject, const Settings& settings, const Options& options, Limits& limits,
           effort::Ledger& ledger)
      : subject_(subject),
        settings_(settings),
        options_(options),
        limits_(limits),
        ledger_(ledger),
        thresholds_(subject) {}

  Knowledge prove();
  Rivals compare();
  /// Whether a loop did not settle in the paper's setting.
  bool has_given_up() const { return gave_up_; }

 private:
  void run_bare(Knowledge& knowledge);
  void escalate(Knowledge& knowledge);
  void describe_loops(Knowledge& knowledge);
  void infer_boxes(Knowledge& knowledge, const HeadBoxes& known);
  void narrow_boxes(Knowledge& knowledge);
  void follow_signals(signals::Kinds kinds, Knowledge& knowledge);
  void find_lemmas(Knowledge& knowledge);

  void run_on_checks(const Stage& stage, Knowledge& knowledge);

  StageRun begin(const Stage& stage, Knowledge& knowledge);
  void specialise(Knowledge& knowledge);
  std::vector<SiteId> open_sites(const Knowledge& knowledge) const;
  void announce(const std::string& stage) const;

  const Subject& subject_;
  const Settings& settings_;
  const Options& options_;
  Limits& limits_;
  effort::Ledger& ledger_;
  ProgramThresholds thresholds_;
  std::vector<ScalarCode> code_;  ///< By procedure; empty when out of date.
  std::uint64_t interval_steps_ = 0;
  bool gave_up_ = false;
};

}  // namespace stratify::analysis
