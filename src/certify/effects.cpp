#include "certify/effects.h"

namespace stratify::certify {

VarSet own_writes(const ir::Procedure& procedure) {
  VarSet found;
  for (const auto& block : procedure.graph.blocks) {
    for (const ir::Instruction& instruction : block.statements) {
      if (const auto* assign = std::get_if<ir::Assign>(&instruction)) found.push_back(assign->target);
      if (const auto* write = std::get_if<ir::Write>(&instruction)) found.push_back(write->table);
      if (const auto* reset = std::get_if<ir::Reset>(&instruction)) found.push_back(reset->table);
      if (const auto* call = std::get_if<ir::Invoke>(&instruction))
        found.insert(found.end(), call->targets.begin(), call->targets.end());
    }
  }
  normalize(found);
  return found;
}

std::vector<VarSet> shared_writes(const ir::NumericProgram& program) {
  std::vector<VarSet> writes(program.procedures.size());
  std::vector<std::vector<ir::ProcedureId>> callers(writes.size());
  std::vector<ir::ProcedureId> pending;
  for (ir::ProcedureId id = 0; id < writes.size(); ++id) {
    writes[id] = own_writes(program.procedures[id]);
    for (const VarId parameter : program.procedures[id].parameters) insert(writes[id], parameter);
    for (const auto& block : program.procedures[id].graph.blocks) {
      for (const ir::Instruction& instruction : block.statements) {
        if (const auto* call = std::get_if<ir::Invoke>(&instruction)) callers[call->callee].push_back(id);
      }
    }
    std::erase_if(writes[id], [&](VarId variable) { return program.variables[variable].owner != ir::none; });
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
