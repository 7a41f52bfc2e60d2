#pragma once

#include <string>
#include <vector>

#include "analysis/relational/precision.h"
#include "analysis/settings.h"
#include "analysis/strategy/features.h"
#include "analysis/strategy/selection.h"

namespace stratify::analysis {

/// One relational step of the default strategy.
struct Stage {
  std::string name;
  Reach reach;
  Precision precision;
  Scheme scheme;
  std::uint64_t steps_per_job;
  std::uint64_t steps;  ///< For all jobs together, in a small program. A large one gets a few times more.
  /// Whether it can do more on a slice than the stages before it; always, if missing.
  bool (*applies)(const Features&) = nullptr;
  /// Whether the boxes are first inferred again, so that the bounds which relations have found flow on
  /// through tables and calls.
  bool renews_boxes = false;
  /// Whether the loops that lose a bound in it are those that `--focus` leaves to the later stages.
  bool sets_focus = false;
};

/// For the checks that are still open, cheapest first.
std::vector<Stage> stages_for_checks(const Settings& settings);

/// For the loops whose invariants are asked for.
std::vector<Stage> stages_for_loops(const Settings& settings);

/// For the relations that go into and come out of the procedures that were not expanded.
Stage contract_stage(const Settings& settings);

/// The scheme alone: no boxes beyond the types, and no budget in the paper's setting.
Stage plain_stage(const Settings& settings, Scheme scheme);

}  // namespace stratify::analysis
