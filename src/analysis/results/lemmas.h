#pragma once

#include "analysis/results/view.h"

namespace stratify::analysis {

/// Adds to a loop the lemmas that its names can state and that hold in every calling context: those about
/// elements with a quantifier, and polynomial equations to the invariant.
void describe_lemmas(const Subject& subject, const Knowledge& knowledge,
                     const std::vector<LoopView::Instance>& instances, LoopResult& loop);

}  // namespace stratify::analysis
