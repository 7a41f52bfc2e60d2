#include <set>

#include "ir/liveness.h"
#include "memory/cycles.h"
#include "memory/simplify/passes.h"

namespace stratify::memory {
namespace {

/// The variable or table that an instruction exists only to change.
VarId written_by(const ir::Instruction& instruction) {
  if (const auto* assign = std::get_if<ir::Assign>(&instruction)) return assign->target;
  if (const auto* write = std::get_if<ir::Write>(&instruction)) return write->table;
  if (const auto* reset = std::get_if<ir::Reset>(&instruction)) return reset->table;
  return none;
}

/// The variables that something visible depends on, anywhere in the program.
std::vector<bool> needed_variables(const Draft& draft) {
  ir::Edges sources(draft.roles.size());
  std::vector<VarId> roots;
  for (VarId variable = 0; variable < draft.roles.size(); ++variable) {
    if (draft.roles[variable] == Role::named) roots.push_back(variable);
  }
  for (ProcedureId procedure = 0; procedure < draft.program.procedures.size(); ++procedure) {
    for (const auto& [block, read] : anchors_of(draft.program, procedure))
      roots.insert(roots.end(), read.begin(), read.end());
    for (const auto& block : draft.program.procedures[procedure].graph.blocks) {
      for (const ir::Instruction& instruction : block.statements) {
        const VarId written = written_by(instruction);
        std::ranges::copy(reads_of(instruction),
                          std::back_inserter(written == none ? roots : sources[written]));
      }
    }
  }
  return reachable_from(sources, roots);
}

void remove_dead_stores(Draft& draft, ProcedureId procedure) {
  const std::vector<VarSet> live_in = live_temporaries(draft, procedure);
  for (auto& block : draft.program.procedures[procedure].graph.blocks) {
    VarSet live = ir::live_after(block, live_in);
    std::set<VarId> overwritten;  // Parts of memory that the rest of the block assigns before it reads them.
    std::vector<ir::Instruction> kept;
    for (auto instruction = block.statements.rbegin(); instruction != block.statements.rend();
         ++instruction) {
      if (const auto* assign = std::get_if<ir::Assign>(&*instruction)) {
        const Role role = draft.roles[assign->target];
        if (role == Role::temporary && !contains(live, assign->target)) continue;
        if (role == Role::memory && !overwritten.insert(assign->target).second) continue;
      }
      if (std::holds_alternative<ir::Invoke>(*instruction)) overwritten.clear();
      for_each_target(*instruction, [&](VarId target) { erase(live, target); });
      for (const VarId read : reads_of(*instruction)) {
        if (draft.roles[read] == Role::temporary) insert(live, read);
        overwritten.erase(read);
      }
      kept.push_back(std::move(*instruction));
    }
    std::ranges::reverse(kept);
    block.statements = std::move(kept);
  }
}

}  // namespace

std::vector<VarSet> live_temporaries(const Draft& draft, ProcedureId procedure) {
  const auto& graph = draft.program.procedures[procedure].graph;
  const Anchors anchors = anchors_of(draft.program, procedure);
  ir::Liveness liveness(graph);
  for (BlockId block = 0; block < graph.blocks.size(); ++block) {
    const auto use = [&](VarId variable) {
      if (draft.roles[variable] == Role::temporary) liveness.use(block, variable);
    };
    if (const auto anchor = anchors.find(block); anchor != anchors.end())
      std::ranges::for_each(anchor->second, use);
    for (const ir::Instruction& instruction : graph.blocks[block].statements) {
      std::ranges::for_each(reads_of(instruction), use);
      for_each_target(instruction, [&](VarId target) { liveness.define(block, target); });
    }
  }
  return liveness.solve();
}

void remove_dead_code(Draft& draft) {
  const std::vector<bool> is_needed = needed_variables(draft);
  for (ProcedureId procedure = 0; procedure < draft.program.procedures.size(); ++procedure) {
    for (auto& block : draft.program.procedures[procedure].graph.blocks) {
      std::erase_if(block.statements, [&](const ir::Instruction& instruction) {
        const VarId written = written_by(instruction);
        return written != none && !is_needed[written];
      });
    }
    remove_dead_stores(draft, procedure);
  }
}

}  // namespace stratify::memory
