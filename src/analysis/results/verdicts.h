#pragma once

#include "analysis/analyze.h"
#include "analysis/strategy/knowledge.h"

namespace stratify::analysis {

/// For each check of the source, over all of its sites.
std::vector<Verdict> verdicts_of(const Subject& subject, const std::function<Possibilities(SiteId)>& of_site);

/// The values come from the boxes, which the paper's setting does not infer.
std::vector<Judgement> judge_checks(const Subject& subject, const Knowledge& knowledge, bool shows_values);

/// False only if no execution returns from an entry function.
bool may_return(const Subject& subject, const Knowledge& knowledge, ir::FunctionId entry);

}  // namespace stratify::analysis
