#pragma once

#include "analysis/results/view.h"

namespace stratify::analysis {

/// Adds to a loop's invariant the bounds of each float in scope that is finite in every calling context.
void describe_floats(const Subject& subject, const Knowledge& knowledge,
                     const std::vector<LoopView::Instance>& instances, LoopResult& loop);

}  // namespace stratify::analysis
