#include "memory/simplify/simplify.h"

#include "memory/simplify/passes.h"

namespace stratify::memory {
namespace {

/// Calls `visit` on each variable that the program names outside expressions, and `change` on each
/// expression.
template <typename Visit, typename Change>
void for_each_mention(ir::NumericProgram& program, ProcedureId id, const Visit& visit, const Change& change) {
  ir::Procedure& procedure = program.procedures[id];
  for (VarId& parameter : procedure.parameters) visit(parameter);
  for (VarId& result : procedure.results) visit(result);
  for (ir::LoopInstance& loop : procedure.loops) {
    for (ir::Observable& observable : loop.observables) visit(observable.variable);
  }
  for (ir::EntryReturn& place : program.returns) {
    if (place.procedure == id && place.value) change(*place.value);
  }
  for (ir::Block<ir::Instruction>& block : procedure.graph.blocks) {
    for (ir::Instruction& instruction : block.statements) {
      for_each_target(instruction, visit);
      for_each_expression(instruction, change);
      if (auto* write = std::get_if<ir::Write>(&instruction)) visit(write->table);
      if (auto* reset = std::get_if<ir::Reset>(&instruction)) visit(reset->table);
    }
  }
}

/// Drops the variables that are not mentioned, and gives the start procedure those that only it mentions.
void renumber_variables(ir::NumericProgram& program) {
  std::vector<bool> is_mentioned(program.variables.size());
  std::vector<bool> is_shared(program.variables.size());
  for (ProcedureId id = 0; id < program.procedures.size(); ++id) {
    const auto note = [&](VarId variable) {
      is_mentioned[variable] = true;
      if (id != program.start) is_shared[variable] = true;
    };
    for_each_mention(program, id, note,
                     [&](const Expr& expr) { std::ranges::for_each(ir::variables_of(expr), note); });
  }
  std::vector<VarId> numbers(program.variables.size(), none);
  std::vector<ir::Variable> kept;
  for (VarId old = 0; old < numbers.size(); ++old) {
    if (!is_mentioned[old]) continue;
    numbers[old] = static_cast<VarId>(kept.size());
    ir::Variable& variable = kept.emplace_back(std::move(program.variables[old]));
    if (!is_shared[old]) variable.owner = program.start;
    if (variable.owner != none) program.procedures[variable.owner].owned.push_back(numbers[old]);
  }
  program.variables = std::move(kept);
  const auto rename = [&](const Expr& node) {
    if (node.op() == Op::variable) return Expr::variable(numbers[node.id()], node.type());
    return node.op() == Op::read ? Expr::read(numbers[node.id()], node.type(), node[0]) : node;
  };
  for (ProcedureId id = 0; id < program.procedures.size(); ++id) {
    for_each_mention(
        program, id, [&](VarId& variable) { variable = numbers[variable]; },
        [&](Expr& expr) { expr = ir::rewrite(expr, rename); });
  }
}

}  // namespace

Anchors anchors_of(const ir::NumericProgram& program, ProcedureId procedure) {
  Anchors anchors;
  const ir::Procedure& own = program.procedures[procedure];
  anchors[own.graph.entry];
  anchors[own.graph.exit] = own.results;
  for (const ir::LoopInstance& loop : own.loops) {
    VarSet& read = anchors[loop.head];
    for (const ir::Observable& observable : loop.observables) read.push_back(observable.variable);
  }
  for (const ir::EntryReturn& place : program.returns) {
    if (place.procedure == procedure)
      ir::collect_variables(place.value.value_or(Expr()), anchors[place.block]);
  }
  for (auto& [block, read] : anchors) normalize(read);
  return anchors;
}

ir::NumericProgram simplify(Draft draft) {
  // The last round finds little, and is not worth its time in a large program.
  constexpr std::size_t many_variables = 20'000;
  const int rounds = draft.roles.size() > many_variables ? 2 : 3;
  const auto count = static_cast<ProcedureId>(draft.program.procedures.size());
  for (int round = 0; round < rounds; ++round) {
    for (ProcedureId procedure = 0; procedure < count; ++procedure) {
      merge_blocks(draft.program, procedure);
      if (round > 0) {
        thread_jumps(draft.program, procedure);
        merge_blocks(draft.program, procedure);
      }
      propagate(draft, procedure);
    }
    remove_dead_code(draft);
  }
  for (ProcedureId procedure = 0; procedure < count; ++procedure) merge_blocks(draft.program, procedure);
  renumber_variables(draft.program);
  return std::move(draft.program);
}

}  // namespace stratify::memory
