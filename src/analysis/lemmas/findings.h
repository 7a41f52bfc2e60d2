#pragma once

#include "analysis/lemmas/samples.h"
#include "effort/ledger.h"
#include "ir/proof.h"

namespace stratify::analysis::lemmas {

struct Findings {
  std::map<Point, std::vector<ir::Expr>> facts;  ///< Together with the invariants, these are inductive.
  std::vector<SiteId> proved;
};

/// Looks for lemmas that prove some of the open sites. `known` gives the invariants so far, and is only
/// called if the runs leave hope for a site.
Findings prove(const Subject& subject, const std::vector<SiteId>& open,
               const std::function<ir::Proof()>& known, Limits& limits, effort::Ledger& ledger);

}  // namespace stratify::analysis::lemmas
