#pragma once

#include "analysis/strategy/knowledge.h"

namespace stratify::analysis {

/// For each check of the source, over all of its sites.
std::vector<Verdict> verdicts_of(const Subject& subject, const std::function<Possibilities(SiteId)>& of_site);

/// Fills in the checks that the options ask for, and lists those they hide under the assumptions.
void list_checks(const Subject& subject, const Knowledge& knowledge, const Options& options,
                 Results& results);

/// False only if no execution returns from an entry function.
bool may_return(const Subject& subject, const Knowledge& knowledge, ir::FunctionId entry);

}  // namespace stratify::analysis
