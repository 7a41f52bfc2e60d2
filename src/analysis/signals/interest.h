#pragma once

#include "analysis/signals/findings.h"
#include "analysis/signals/tracer.h"

namespace stratify::analysis::signals {

/// The open sites, and the variables of loops if they are to be described, into which a signal of the kind
/// flows. Nothing if there are none.
std::optional<Interest> interest_in(const Subject& subject, const std::vector<SiteId>& open, Kinds kinds,
                                    bool describes_loops);

}  // namespace stratify::analysis::signals
