#include "memory/expand/declarations.h"

#include "memory/cycles.h"
#include "memory/expand/live_variables.h"

namespace stratify::memory {
namespace {

/// Drops the declarations whose value nothing reads, and returns the variables of the others. One in a loop
/// stays all the same if an invariant could otherwise speak of the value from the round before.
VarSet drop_dead_declarations(Routine& routine) {
  const std::vector<bool> is_cyclic = on_cycle(ir::successors(routine.graph));
  VarSet observed;
  for (const Loop& loop : routine.loops)
    observed.insert(observed.end(), loop.variables.begin(), loop.variables.end());
  normalize(observed);
  const std::vector<VarSet> live_in = live_variables(routine, [](VarId) { return true; });
  VarSet indeterminate;
  for (ir::Block<Step>& block : routine.graph.blocks) {
    VarSet live = ir::live_after(block, live_in);
    if (&block == &routine.graph.blocks[routine.graph.exit] && routine.result != none)
      insert(live, routine.result);
    std::vector<Step> kept;
    VarSet set_later;
    const bool repeats = is_cyclic[&block - routine.graph.blocks.data()];
    for (auto step = block.statements.rbegin(); step != block.statements.rend(); ++step) {
      if (const auto* declare = std::get_if<ir::Declare>(&*step)) {
        const VarId variable = declare->variable;
        if (contains(live, variable)) {
          indeterminate.push_back(variable);
        } else if (!repeats || !contains(observed, variable) || contains(set_later, variable)) {
          continue;
        }
        insert(set_later, variable);
      }
      for_each_target(*step, [&](VarId target) { insert(set_later, target); });
      step_back(*step, live);
      kept.push_back(std::move(*step));
    }
    std::ranges::reverse(kept);
    block.statements = std::move(kept);
  }
  normalize(indeterminate);
  return indeterminate;
}

}  // namespace

void resolve_declarations(Program& program, ProcedureId procedure) {
  Routine& routine = program.routines[procedure];
  std::map<VarId, VarId> flags;
  for (const VarId variable : drop_dead_declarations(routine)) {
    flags[variable] = program.add_variable(Type::boolean(), procedure);
    program.variables[variable].may_be_unset = true;
  }
  std::vector<Step>& first = routine.graph.blocks[routine.graph.entry].statements;
  for (const auto& [variable, flag] : flags) {
    if (std::ranges::count(routine.parameters, variable) != 0)
      first.insert(first.begin(), ir::Assign{flag, Expr::constant(1)});
  }

  for (ir::Block<Step>& block : routine.graph.blocks) {
    std::vector<Step> steps;
    for (Step& step : block.statements) {
      if (const auto* declare = std::get_if<ir::Declare>(&step);
          declare && flags.contains(declare->variable)) {
        const Type type = program.variables[declare->variable].type;
        steps.emplace_back(ir::Assign{
            declare->variable, type.is_pointer() ? Expr::object_address(invalid_label) : Expr::any(type)});
        steps.emplace_back(ir::Assign{flags.at(declare->variable), Expr()});
      } else if (const auto* check = std::get_if<ir::CheckInitialized>(&step)) {
        const auto flag = flags.find(check->variable);
        const Expr holds = flag == flags.end() ? Expr::constant(1) : program.use(flag->second);
        steps.emplace_back(ir::Check{.id = check->id, .condition = holds, .stops = false});
      } else {
        steps.push_back(step);
        for_each_target(step, [&](VarId target) {
          if (const auto flag = flags.find(target); flag != flags.end())
            steps.emplace_back(ir::Assign{flag->second, Expr::constant(1)});
        });
      }
    }
    block.statements = std::move(steps);
  }
}

}  // namespace stratify::memory
