#include "certify/replay/step.h"

namespace stratify::certify::replay {

void end_life(World& world, State& state, InstanceId id) {
  state.memory.remove(id);
  if (!world.is_in(id, Scope::addressed)) return;
  world.work += state.variables.size() / 8;
  for (Value& value : state.variables) {
    if (value.is_address() && contains(*value.targets, id)) value = {.may_be_unset = value.may_be_unset};
  }
}

bool Step::operator()(const ir::Assign& statement) {
  Value value = evaluator_.value(statement.value);
  evaluator_.variable(statement.target) = std::move(value);
  return true;
}

bool Step::operator()(const ir::Check& statement) {
  bool may_fail = evaluator_.number(statement.condition).range.may_be_false();
  if (may_fail) {
    // Narrowing sees more than evaluation does, as in `n == 0 || k / n < 3`.
    State failing{state_.variables, state_.memory};
    world_.work += failing.variables.size() / 4 + failing.memory.size() / 8;
    may_fail = Evaluator(world_, frame_, failing).assume(statement.condition, false);
  }
  world_.judge(statement.id, may_fail);
  return !may_fail || !statement.stops || evaluator_.assume(statement.condition);
}

bool Step::operator()(const ir::Declare& statement) {
  evaluator_.variable(statement.variable) = Value::unset();
  return true;
}

bool Step::operator()(const ir::CheckInitialized& statement) {
  world_.judge(statement.id, evaluator_.variable(statement.variable).may_be_unset);
  return true;
}

bool Step::may_be_dead(InstanceId id) const {
  const Object* object = state_.memory.find(id);
  return object == nullptr || object->may_be_dead ||
         (world_.unsteady >= Scope::shared && world_.is_stored_as(id, ir::Object::Storage::heap));
}

Interval Step::length_of(const ir::Expr& bytes) {
  const Interval length = meet(evaluator_.number(bytes).integers(), {0, std::nullopt});
  return length.is_empty() ? Interval{0, std::nullopt} : length;
}

bool Step::operator()(const ir::CheckAccess& statement) {
  const ir::Expr& root = root_of(statement.pointer);
  if (statement.null != ir::none) {
    const Value start = evaluator_.value(root);
    world_.judge(statement.null, start.is_address() ? start.may_be_null : start.integers().contains(0));
    if (start.is_zero()) return false;
    if (start.may_be_null && root.op() == ir::Op::variable)
      evaluator_.variable(root.id()).may_be_null = false;
  }
  const Value pointer = evaluator_.place(statement.pointer);
  const Interval bytes = length_of(statement.bytes);
  const Interval ends = pointer.integers() + bytes;
  if (!pointer.is_address()) {
    const unsigned guard = world_.program.guard_bytes;
    const Interval devices{std::max(guard, 1U), *world_.word().range().high - guard};
    const bool is_device = !evaluator_.is_wild(pointer) && leq(join(pointer.integers(), ends), devices);
    for (const ir::CheckId id : {statement.lifetime, statement.bounds, statement.initialized})
      world_.judge(id, !is_device);
    return true;
  }
  bool may_be_gone = false;
  bool may_be_there = false;
  bool may_overrun = false;
  bool may_fit = false;
  for (const InstanceId id : *pointer.targets) {
    const Object* object = state_.memory.find(id);
    may_be_gone = may_be_gone || may_be_dead(id);
    if (object != nullptr && !object->may_be_alive) continue;
    may_be_there = true;
    may_overrun = may_overrun || object == nullptr || !pointer.integers().at_least(0) ||
                  !ends.at_most(*object->size.low) ||
                  (statement.is_write && world_.declared(id)->is_constant && !bytes.at_most(0));
    may_fit =
        may_fit || object == nullptr ||
        (!pointer.integers().at_most(-1) && !(object->size.high && ends.at_least(*object->size.high + 1)));
  }
  world_.judge(statement.lifetime, may_be_gone);
  if (!may_be_there && statement.lifetime != ir::none) return false;
  world_.judge(statement.bounds, may_overrun || !may_be_there);
  if (may_be_there && !may_fit && statement.bounds != ir::none) return false;
  if (statement.initialized != ir::none) world_.judge(statement.initialized, may_be_unset(pointer, bytes));
  return true;
}

bool Step::operator()(const ir::Allocate& statement) {
  const Interval size = length_of(statement.bytes);
  InstanceId id = 0;
  if (world_.program.objects[statement.object].storage == ir::Object::Storage::heap) {
    id = sums_up_heap_ ? world_.of_object(statement.object) : world_.add({.object = statement.object});
  } else {
    id = evaluator_.instance_of(statement.object);
    if (state_.memory.find(id) != nullptr) end_life(world_, state_, id);
  }
  world_.work += 4;
  state_.memory.create(id, size);
  if (statement.target != ir::none) evaluator_.variable(statement.target) = world_[id].address;
  return true;
}

bool Step::operator()(const ir::EndScope& statement) {
  end_life(world_, state_, evaluator_.instance_of(statement.object));
  return true;
}

bool Step::operator()(const ir::Free& statement) {
  const Value pointer = evaluator_.value(statement.pointer);
  if (!pointer.is_address()) {
    world_.judge(statement.lifetime, !pointer.is_zero());
    if (!pointer.is_zero()) state_.memory.release_any();
    return true;
  }
  bool may_fail = pointer.integers() != Interval::point(0);
  for (const InstanceId id : *pointer.targets) {
    const bool is_block =
        world_.is_stored_as(id, ir::Object::Storage::heap) && state_.memory.find(id) != nullptr;
    may_fail = may_fail || !is_block || may_be_dead(id);
    if (is_block)
      state_.memory.release(id, pointer.is_place() && !pointer.may_be_null && !world_[id].is_many);
  }
  world_.judge(statement.lifetime, may_fail);
  return true;
}

bool Step::operator()(const ir::Clobber& statement) {
  if (statement.all_memory || !statement.pointers.empty())
    state_.memory.forget(statement.all_memory ? Scope::everything : Scope::addressed, false);
  return true;
}

bool Step::operator()(const ir::CheckRace& statement) {
  world_.judge(statement.id, world_.unsteady >= Scope::shared);
  return true;
}

}  // namespace stratify::certify::replay
