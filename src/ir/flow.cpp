#include "ir/flow.h"

#include <set>

#include "ir/liveness.h"

namespace stratify::ir {

void collect_reads(const Instruction& instruction, std::vector<VarId>& found) {
  std::visit(Overloaded{
                 [&](const Assign& assign) { collect_variables(assign.value, found); },
                 [&](const Assume& assume) { collect_variables(assume.condition, found); },
                 [&](const Check& check) { collect_variables(check.condition, found); },
                 [&](const Write& write) {
                   collect_variables(write.index, found);
                   collect_variables(write.value, found);
                 },
                 [&](const Reset& reset) {
                   if (reset.value) collect_variables(*reset.value, found);
                 },
                 [&](const Invoke& invoke) {
                   for (const Expr& argument : invoke.arguments) collect_variables(argument, found);
                 },
             },
             instruction);
}

void collect_writes(const Instruction& instruction, std::vector<VarId>& found) {
  std::visit(Overloaded{
                 [&](const Assign& assign) { found.push_back(assign.target); },
                 [&](const Write& write) { found.push_back(write.table); },
                 [&](const Reset& reset) { found.push_back(reset.table); },
                 [&](const Invoke& invoke) {
                   found.insert(found.end(), invoke.targets.begin(), invoke.targets.end());
                 },
                 [](const auto&) {},
             },
             instruction);
}

bool overwrites(const Instruction& instruction) {
  if (const auto* reset = std::get_if<Reset>(&instruction)) return !reset->is_weak;
  return !std::holds_alternative<Write>(instruction);
}

std::vector<Footprint> footprints(const NumericProgram& program) {
  const std::size_t count = program.procedures.size();
  std::vector<Footprint> result(count);
  std::vector<std::set<ProcedureId>> callers(count);
  std::set<ProcedureId> pending;
  for (ProcedureId id = 0; id < count; ++id) {
    for (const Block<Instruction>& block : program.procedures[id].graph.blocks) {
      for (const Instruction& instruction : block.statements) {
        collect_reads(instruction, result[id].reads);
        collect_writes(instruction, result[id].writes);
        if (const auto* invoke = std::get_if<Invoke>(&instruction)) callers[invoke->callee].insert(id);
      }
    }
    for (VarSet* set : {&result[id].reads, &result[id].writes}) {
      std::erase_if(*set, [&](VarId variable) { return program.variables[variable].owner != none; });
      normalize(*set);
    }
    pending.insert(id);
  }
  while (!pending.empty()) {
    const ProcedureId callee = pending.extract(std::prev(pending.end())).value();
    for (const ProcedureId caller : callers[callee]) {
      Footprint& outer = result[caller];
      const Footprint& inner = result[callee];
      if (includes(outer.reads, inner.reads) && includes(outer.writes, inner.writes)) continue;
      outer = {set_union(outer.reads, inner.reads), set_union(outer.writes, inner.writes)};
      pending.insert(caller);
    }
  }
  return result;
}

std::vector<VarSet> live_variables(const Graph<Instruction>& graph, const std::vector<Footprint>& callees,
                                   const std::vector<std::pair<BlockId, VarSet>>& read_at) {
  Liveness liveness(graph);
  for (const auto& [block, variables] : read_at) {
    for (const VarId variable : variables) liveness.use(block, variable);
  }
  std::vector<VarId> found;
  for (BlockId block = 0; block < graph.blocks.size(); ++block) {
    for (const Instruction& instruction : graph.blocks[block].statements) {
      found.clear();
      if (const auto* invoke = std::get_if<Invoke>(&instruction)) found = callees[invoke->callee].reads;
      collect_reads(instruction, found);
      for (const VarId variable : found) liveness.use(block, variable);
      found.clear();
      if (overwrites(instruction)) collect_writes(instruction, found);
      for (const VarId variable : found) liveness.define(block, variable);
    }
  }
  return liveness.solve();
}

}  // namespace stratify::ir
