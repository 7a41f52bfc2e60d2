#pragma once

#include <map>

#include "analysis/intervals/interval_pass.h"
#include "effort/ledger.h"
#include "ir/possibilities.h"

namespace stratify::analysis::signals {

/// What the analysis of signals has proved.
struct Findings {
  struct Alarm {
    std::vector<Value> shown;    ///< For each value that the check shows.
    std::optional<double> pole;  ///< The radius of an unstable filter's pole, if one feeds the check.
  };

  std::map<SiteId, Possibilities> sites;
  std::map<SiteId, Alarm> alarms;
  /// Ranges at the heads of loops, by procedure and block.
  std::map<std::pair<ir::ProcedureId, ir::BlockId>, Box> heads;
};

/// Which checks to take on: those that depend on a float, or on integers that are fed back through a
/// quotient or a table.
enum class Kinds { floats, integers };

/// Judges those of the open sites that are of the kind, and describes the loops if asked to. Costs one pass
/// over the program if there is nothing of the kind.
void analyse(const Subject& subject, const ProgramBoxes& boxes, const std::vector<SiteId>& open, Kinds kinds,
             bool describes_loops, Limits& limits, effort::Ledger& ledger, Findings& findings);

}  // namespace stratify::analysis::signals
