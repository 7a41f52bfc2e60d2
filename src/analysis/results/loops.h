#pragma once

#include "analysis/strategy/knowledge.h"

namespace stratify::analysis {

/// Fills in each function's loops from what the strategy proved, from a comparison of schemes, or from both.
/// `functions` is by function id.
void list_loops(const Subject& subject, const Settings& settings, const Knowledge* knowledge,
                const std::optional<Rivals>& rivals, std::vector<FunctionResult>& functions);

}  // namespace stratify::analysis
