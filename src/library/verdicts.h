#pragma once

#include "analysis/analyze.h"
#include "values/rounds.h"

namespace stratify {

/// All that is known of the checks of a program, by id.
struct Verdicts {
  std::vector<analysis::Judgement> checks;
  std::vector<bool> may_return;                  ///< By function.
  std::set<effort::Ledger::Shortage> shortages;  ///< Of the last lowering and its relational strata.

  Verdict operator[](ir::CheckId id) const { return checks[id].outcome.verdict(); }
};

/// Knows nothing of the checks yet.
Verdicts undecided(const ir::SourceProgram& source, const values::Rounds& rounds);

/// Decides the checks level by level of effort: rounds of `values`, and then the relational strata on what
/// they leave open. A level only adds to those below it, so more effort loses no proof.
Verdicts decide(const ir::SourceProgram& source, values::Rounds& rounds, const Options& options,
                analysis::Limits& limits);

}  // namespace stratify
