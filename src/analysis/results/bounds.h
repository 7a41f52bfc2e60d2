#pragma once

#include "analysis/analyze.h"
#include "analysis/strategy/knowledge.h"

namespace stratify::analysis {

/// The ranges of the source's variables at the heads of the loops where relations were found.
std::vector<LoopBound> list_bounds(const Subject& subject, const Knowledge& knowledge, Limits& limits);

}  // namespace stratify::analysis
