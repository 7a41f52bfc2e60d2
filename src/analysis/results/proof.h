#pragma once

#include "analysis/strategy/knowledge.h"
#include "ir/proof.h"

namespace stratify::analysis {

/// States what is known as conditions, for a checker that shares no code with the analysis.
ir::Proof make_proof(const Subject& subject, const Knowledge& knowledge);

}  // namespace stratify::analysis
