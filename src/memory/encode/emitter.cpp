#include "memory/encode/emitter.h"

namespace stratify::memory {

void Emitter::assign_together(std::vector<ir::Assign> assignments) {
  for (std::size_t index = 1; index < assignments.size(); ++index) {
    const VarSet read = ir::variables_of(assignments[index].value);
    const auto is_read = [&](const ir::Assign& earlier) { return contains(read, earlier.target); };
    if (std::ranges::none_of(std::span(assignments).first(index), is_read)) continue;
    ir::Variable copy = draft_.program.variables[assignments[index].target];
    copy.name.clear();
    copy.owner = procedure_;
    const VarId held = draft_.add(std::move(copy), Role::temporary);
    assign(held, std::exchange(assignments[index].value, draft_.program.use(held)));
  }
  for (const ir::Assign& assignment : assignments) assign(assignment.target, assignment.value);
}

void Emitter::check(ir::CheckId id, const Expr& condition, bool stops, std::vector<ir::Shown> shown,
                    bool is_settled) {
  if (condition.is_constant(1)) shown.clear();
  if (id != none) {
    emit(ir::Check{id, condition, stops, std::move(shown), context_, is_settled});
  } else if (stops) {
    assume(condition);
  }
}

Expr Emitter::hold(const Expr& value) {
  if (value.op() == Op::constant) return value;
  const VarId held = temporary(value.type());
  assign(held, value);
  return draft_.program.use(held);
}

void Emitter::begin_arm(BlockId fork, const Expr& condition) {
  block_ = graph().add_block();
  graph().blocks[fork].successors.push_back(block_);
  assume(condition);
}

}  // namespace stratify::memory
