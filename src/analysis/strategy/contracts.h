#pragma once

#include "analysis/strategy/stage_run.h"

namespace stratify::analysis {

/// Finds the relations that hold when each procedure returns, callees first, and then those that hold when it
/// is called, callers first. A procedure's relations serve all its calls, so a deep call tree costs no more
/// than a flat one. Recursion is a fixpoint of its own. Keeps `code` up to date.
void infer_contracts(const Subject& subject, const Settings& settings, Limits& limits, effort::Ledger& ledger,
                     std::vector<ScalarCode>& code, Knowledge& knowledge);

}  // namespace stratify::analysis
