#include "analysis/analyze.h"

#include "analysis/results/bounds.h"
#include "analysis/results/loops.h"
#include "analysis/results/proof.h"
#include "analysis/results/strata_listing.h"
#include "analysis/results/verdicts.h"
#include "analysis/strategy/strategy.h"

namespace stratify::analysis {

Outcome analyze(const ir::SourceProgram& source, const ir::NumericProgram& numeric, const Options& options,
                Limits& limits, effort::Ledger& ledger) {
  const Subject subject(source, numeric);
  const Settings settings(options, ledger);
  Strategy strategy(subject, settings, options, limits, ledger);
  const Knowledge knowledge = strategy.prove();
  const std::optional<Rivals> rivals =
      options.outputs.comparison ? std::optional(strategy.compare()) : std::nullopt;

  std::vector<FunctionResult> functions;
  functions.reserve(source.functions.size());
  for (const ir::Function& function : source.functions)
    functions.push_back({function.name, function.position});
  if (options.outputs.strata) list_strata(subject, settings.dependencies, functions);
  if (options.outputs.invariants || rivals)
    list_loops(subject, settings, options.outputs.invariants ? &knowledge : nullptr, rivals, functions);
  for (const ir::FunctionId entry : source.entries)
    functions[entry].may_return = may_return(subject, knowledge, entry);

  Outcome outcome{judge_checks(subject, knowledge, !options.bare), std::move(functions)};
  if (!options.bare) outcome.bounds = list_bounds(subject, knowledge, limits);
  outcome.has_given_up = strategy.has_given_up();
  if (options.certify || options.export_obligations) outcome.proof = make_proof(subject, knowledge);
  return outcome;
}

}  // namespace stratify::analysis
