#pragma once

#include "analysis/subject.h"

namespace stratify::analysis {

/// Fills in each function's dependencies and strata, in the user's names. `functions` is by function id.
void list_strata(const Subject& subject, Dependencies relation, std::vector<FunctionResult>& functions);

}  // namespace stratify::analysis
