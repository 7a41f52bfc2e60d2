#pragma once

#include "analysis/budget.h"
#include "effort/ledger.h"
#include "ir/possibilities.h"
#include "ir/proof.h"
#include "ir/source_program.h"
#include "stratify/options.h"

namespace stratify::analysis {

/// What was found of one check of the source, over all of its sites.
struct Judgement {
  ir::Possibilities outcome;
  /// At one site where it may fail: the values that were possible, and the calls that lead there.
  std::vector<std::string> values;
  std::vector<CallSite> call_path;
};

/// A range that holds of a variable of the source whenever a loop's head is reached.
struct LoopBound {
  ir::LoopId loop;
  VarId variable;
  Interval range;
};

struct Outcome {
  std::vector<Judgement> checks;          ///< By id.
  std::vector<FunctionResult> functions;  ///< By id.
  std::vector<LoopBound> bounds;
  ir::Proof proof;  ///< Filled only if the options ask for a certificate or its obligations.
  /// A loop did not settle in the paper's setting.
  bool has_given_up = false;
};

/// Infers invariants and judges the checks.
Outcome analyze(const ir::SourceProgram& source, const ir::NumericProgram& numeric, const Options& options,
                Limits& limits, effort::Ledger& ledger);

}  // namespace stratify::analysis
