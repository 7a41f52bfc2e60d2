#include "analysis/intervals/contract.h"

namespace stratify::analysis {
Box callee_entry(const Subject& subject, const ir::Invoke& call, const Box& caller, Evaluator& evaluator) {
  Box entry = project(caller, subject.shared_variables[call.callee]);
  const std::vector<VarId>& parameters = subject.program.procedures[call.callee].parameters;
  for (std::size_t index = 0; index < parameters.size(); ++index)
    entry.set(parameters[index], subject.program.variables[parameters[index]].type,
              evaluator.value(call.arguments[index], caller));
  return entry;
}

Box callee_exit(const Subject& subject, ir::ProcedureId callee, const Box& exit) {
  const VarSet& writes = subject.footprints[callee].writes;
  if (exit.is_bottom()) return exit;
  Box result = project(exit, writes);
  for (const VarId variable : subject.program.procedures[callee].results) result.copy_from(exit, variable);
  return result;
}

void return_from(const Subject& subject, const ir::Invoke& call, const Box& after, Box& caller) {
  if (after.is_bottom() || caller.is_bottom()) {
    caller = Box::bottom();
    return;
  }
  const VarSet& writes = subject.footprints[call.callee].writes;
  const std::vector<VarId>& results = subject.program.procedures[call.callee].results;
  if (!writes.empty()) caller = meet(caller.without(writes), project(after, writes));
  const std::vector<ir::Variable>& variables = subject.program.variables;
  for (std::size_t index = 0; index < call.targets.size(); ++index)
    caller.set(call.targets[index], variables[call.targets[index]].type,
               after.get(results[index], variables[results[index]].type));
}

}  // namespace stratify::analysis
