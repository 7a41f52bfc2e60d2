#include "analysis/analyze.h"

#include "analysis/results/loops.h"
#include "analysis/results/proof.h"
#include "analysis/results/strata_listing.h"
#include "analysis/results/verdicts.h"
#include "analysis/strategy/strategy.h"

namespace stratify::analysis {

Outcome analyze(const ir::SourceProgram& source, const ir::NumericProgram& numeric, const Options& options,
                Clock::time_point start) {
  const Subject subject(source, numeric);
  const Settings settings(options);
  Limits limits(options, start);
  Strategy strategy(subject, settings, options, limits);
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

  Outcome outcome;
  Results& results = outcome.results;
  for (ir::FunctionId id = 0; id < functions.size(); ++id) {
    if (source.functions[id].body && !source.functions[id].is_model)
      results.functions.push_back(std::move(functions[id]));
  }
  results.assumptions = source.assumptions;
  results.assumptions.insert(results.assumptions.end(), numeric.assumptions.begin(),
                             numeric.assumptions.end());
  list_checks(subject, knowledge, options, results);
  results.complete = strategy.is_complete();
  if (options.certify || options.export_obligations) outcome.proof = make_proof(subject, knowledge);
  return outcome;
}

}  // namespace stratify::analysis
