#pragma once

#include <map>
#include <vector>

#include "analysis/intervals/interval_pass.h"
#include "analysis/lemmas/findings.h"
#include "analysis/relational/interface.h"
#include "analysis/relational/scalar_code.h"
#include "analysis/relational/stratified_analysis.h"
#include "analysis/signals/findings.h"

namespace stratify::analysis {

/// All that the stages have proved so far. Each part is sound alone, so a run may stop at any time.
struct Knowledge {
  struct AtCutPoint {
    std::vector<Cases> invariants;
    std::vector<Cases> lemmas;
    std::vector<TracedValue> trace;
  };

  /// Knows only which blocks no path leads to.
  Knowledge(const Subject& subject, const Settings& settings);

  /// Takes the boxes of a new pass, and judges the sites by them.
  void adopt(const Subject& subject, ProgramBoxes better);
  /// Judges the sites by what the boxes showed while the code of all procedures was made.
  void adopt(const std::vector<ScalarCode>& code);
  void adopt(ir::ProcedureId procedure, std::span<const SiteId> goals, Solution solution);

  /// What is known of some variables at the start of a block, in the domains that an analysis keeps up to
  /// date.
  State known_at(const Subject& subject, const Settings& settings, const Precision& precision,
                 ir::ProcedureId procedure, ir::BlockId block, const VarSet& variables) const;
  /// What the relations say of single variables at the loop heads; nothing if the boxes already say it all.
  std::optional<HeadBoxes> narrowed_boxes(const Subject& subject, Limits& limits) const;

  /// What a site may do, by all accounts.
  Possibilities outcome(SiteId site) const;

  ProgramBoxes boxes;
  bool has_inferred_boxes = false;
  /// Those of earlier passes. Widening is not monotone, so the latest need not imply them, and proofs rest on
  /// them.
  std::vector<ProgramBoxes> earlier_boxes;
  std::vector<Interface> interfaces;
  std::vector<std::map<ir::BlockId, AtCutPoint>> cut_points;  ///< By procedure.
  std::vector<Possibilities> sites;                           ///< By the invariants.
  lemmas::Findings lemmas;
  signals::Findings signals;  ///< No invariant backs these.
};

/// The same loops under the classic scheme and under a stratified one.
struct Rivals {
  Knowledge classic;
  Knowledge stratified;
};

}  // namespace stratify::analysis
