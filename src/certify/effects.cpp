#include "certify/effects.h"

namespace stratify::certify {

void collect_targets(const ir::Instruction& instruction, std::vector<VarId>& found) {
  if (const auto* assign = std::get_if<ir::Assign>(&instruction)) found.push_back(assign->target);
  if (const auto* write = std::get_if<ir::Write>(&instruction)) found.push_back(write->table);
  if (const auto* reset = std::get_if<ir::Reset>(&instruction)) found.push_back(reset->table);
  if (const auto* call = std::get_if<ir::Invoke>(&instruction)) {
    found.insert(found.end(), call->targets.begin(), call->targets.end());
  }
}

std::vector<VarSet> shared_writes(const ir::NumericProgram& program) {
  std::vector<VarSet> writes(program.procedures.size());
  std::vector<std::vector<ir::ProcedureId>> callers(writes.size());
  std::vector<ir::ProcedureId> pending;
  for (ir::ProcedureId id = 0; id < writes.size(); ++id) {
    writes[id] = program.procedures[id].parameters;
    for (const auto& block : program.procedures[id].graph.blocks) {
      for (const ir::Instruction& instruction : block.statements) {
        collect_targets(instruction, writes[id]);
        if (const auto* call = std::get_if<ir::Invoke>(&instruction)) callers[call->callee].push_back(id);
      }
    }
    std::erase_if(writes[id], [&](VarId variable) { return program.variables[variable].owner != ir::none; });
    normalize(writes[id]);
    pending.push_back(id);
  }
  while (!pending.empty()) {
    const ir::ProcedureId callee = pending.back();
    pending.pop_back();
    for (const ir::ProcedureId caller : callers[callee]) {
      if (includes(writes[caller], writes[callee])) continue;
      writes[caller] = set_union(writes[caller], writes[callee]);
      pending.push_back(caller);
    }
  }
  return writes;
}

}  // namespace stratify::certify
