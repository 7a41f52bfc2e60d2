#pragma once

#include "analysis/lemmas/samples.h"
#include "ir/proof.h"

namespace stratify::analysis::lemmas {

struct Findings {
  std::map<Point, std::vector<ir::Expr>> facts;  ///< Together with the invariants, these are inductive.
  std::vector<SiteId> proved;
  bool is_cut_short = false;  ///< By the budget.
};

/// Looks for lemmas that prove some of the open sites. `known` gives the invariants so far, and is only
/// called if the runs leave hope for a site.
Findings prove(const Subject& subject, const std::vector<SiteId>& open,
               const std::function<ir::Proof()>& known, Limits& limits);

}  // namespace stratify::analysis::lemmas
