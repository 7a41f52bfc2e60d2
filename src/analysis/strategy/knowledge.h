#pragma once

#include <map>
#include <vector>

#include "analysis/intervals/interval_pass.h"
#include "analysis/relational/interface.h"
#include "analysis/relational/stratified_analysis.h"

namespace stratify::analysis {

/// All that the stages have proved so far. Each part is sound alone, so a run may stop at any time.
struct Knowledge {
  struct AtCutPoint {
    std::vector<Cases> invariants;
    std::vector<Cases> lemmas;
    std::vector<TracedValue> trace;
  };

  /// Knows what the text of each block shows.
  explicit Knowledge(const Subject& subject);

  /// Takes boxes that are within the present ones, and judges the sites by them.
  void adopt(const Subject& subject, ProgramBoxes better);
  void adopt(ir::ProcedureId procedure, std::span<const SiteId> goals, Solution solution);

  /// What is known of some variables at the start of a block, in the domains that an analysis keeps up to
  /// date.
  State known_at(const Subject& subject, const Settings& settings, const Precision& precision,
                 ir::ProcedureId procedure, ir::BlockId block, const VarSet& variables) const;
  /// The boxes at the loop heads, narrowed by the relations; nothing if that changes none.
  std::optional<HeadBoxes> narrowed_boxes(const Subject& subject, Limits& limits) const;

  ProgramBoxes boxes;
  std::vector<Interface> interfaces;
  std::vector<std::map<ir::BlockId, AtCutPoint>> cut_points;  ///< By procedure.
  std::vector<Possibilities> sites;
  /// As `sites`, with what unrolling added. No invariant backs the difference.
  std::vector<Possibilities> outcomes;
};

/// The same loops under the classic scheme and under a stratified one.
struct Rivals {
  Knowledge classic;
  Knowledge stratified;
};

}  // namespace stratify::analysis
