// The calls of `Calls` that leave the program, and code that is not modelled.

#include <fmt/format.h>

#include "values/run/calls.h"

namespace stratify::values {
namespace {

/// Outside code is taken not to keep pointers in objects whose type has no room for one.
bool may_hold_pointer(const ir::Object& object, const Ints& size, unsigned pointer_bytes) {
  if (object.is_constant || size.high() < pointer_bytes) return false;
  if (object.element_size != 0) return object.element_size >= pointer_bytes;
  return object.fields.size() != 1 || !object.fields[0].path.empty() || object.fields[0].type.is_pointer();
}

}  // namespace

std::vector<ir::FunctionId> Calls::exposed_functions() {
  std::vector<ir::FunctionId> functions;
  for (const ObjectId id : store_.exposed()) {
    if (round_.names[id].role == Name::Role::code) functions.push_back(round_.names[id].source);
  }
  return functions;
}

void Calls::escape(const std::vector<Handed>& pointers, bool is_call, const Activation& caller,
                   const Site& site, OriginId origin, State& state) {
  if (pointers.empty() && (!is_call || defined_outside_.empty())) return;
  Reach& reach = caller.context->escapes[site];
  std::set<ObjectId> written;
  std::set<ObjectId> seen;
  std::vector<ObjectId> pending;
  bool writes_exposed = false;
  const auto visit = [&](const Value& pointer, bool writes) {
    writes_exposed = writes_exposed || (writes && pointer.has(Value::unknown));
    store_.expose(pointer);
    pointer.for_each_target([&](ObjectId id, const Ints&) {
      if (!round_.names[id].is_live_object()) return;
      if (writes && !round_.names[id].declared->is_constant) written.insert(id);
      if (seen.insert(id).second) pending.push_back(id);
    });
  };
  const auto visit_contents = [&](ObjectId id) {
    const Object* object = store_.inspect(state, id);
    if (object == nullptr) return object;
    std::vector<Value> held;
    object->contents.for_each_value([&](const Value& value) {
      if (value.is_address()) held.push_back(value);
    });
    round_.machine.steps += 2 + held.size();
    for (const Value& pointer : held) visit(pointer, true);
    return object;
  };
  for (const Handed& handed : pointers) visit(handed.pointer, handed.is_writable);
  for (const ObjectId id :
       is_call ? std::span<const ObjectId>(defined_outside_) : std::span<const ObjectId>()) {
    written.insert(id);
    visit_contents(id);
    // It may be forgotten already, and with it which objects it points to.
    for (std::size_t at = 0; at < round_.facts_of(id).held.size(); ++at) {
      for (const ObjectId member : round_.names.members(round_.facts_of(id).held[at]))
        visit(Value::address(member, Ints::point(0)), true);
    }
  }
  while (!pending.empty()) {
    const ObjectId id = pending.back();
    pending.pop_back();
    const Object* object = visit_contents(id);
    // Outside code may have left a pointer to any exposed object there.
    if (object != nullptr &&
        (may_hold_pointer(*round_.names[id].declared, object->size, round_.source.pointer_bytes) ||
         (!round_.names[id].declared->is_constant && !round_.facts_of(id).held.empty())))
      writes_exposed = true;
  }
  for (const ObjectId id : written) reach.written.insert(round_.names[id].family);
  reach.writes_exposed = reach.writes_exposed || writes_exposed;
  store_.hand_over(state, seen, reach, origin);
  for (const ObjectId id : written) {
    round_.facts_of(id).is_written = true;
    store_.forget(state, id, origin);
  }
  caller.context->effects.add(reach);
  if (writes_exposed) store_.forget_exposed(state, origin);
}

void Calls::clobber(const ir::Clobber& clobber, const Instruction& instruction, const Activation& caller,
                    State& state) {
  std::vector<Handed> pointers;
  pointers.reserve(instruction.operands.size());
  for (const Node* operand : instruction.operands)
    pointers.push_back({Evaluator(round_, store_, caller, state).value(*operand), true});
  const OriginId origin =
      instruction.origin != 0
          ? instruction.origin
          : round_.subject.origins.of(
                {CauseKind::unmodelled, round_.source.functions[caller.code.function].position, "assembly"});
  escape(pointers, false, caller, instruction.site, origin, state);
  if (!clobber.all_memory) return;
  store_.forget_all(state, origin);
  store_.forget_mask(state);
}

/// Outside code writes what it was given, and calls any number of times what was ever exposed.
void Calls::call_back(const ir::Call& call, const Instruction& instruction, Activation& caller,
                      const std::vector<Handed>& pointers, OriginId origin, State& state) {
  const Uses uses(state.slots.size(), Use{8});
  const ir::Call without_arguments{.callee = call.callee, .is_asynchronous = call.is_asynchronous};
  ++round_.repetitions;
  for (unsigned pass = 0, changes = 1; changes != 0; ++pass) {
    const std::uint64_t version = round_.version;
    std::vector<Handed> still = pointers;
    // A callback may have made the objects older.
    for (const Handed& handed : pass == 0 ? std::vector<Handed>() : pointers) {
      handed.pointer.for_each_target([&](ObjectId id, const Ints& offsets) {
        for (const ObjectId member : round_.names.members(round_.names[id].family))
          still.push_back({Value::address(member, offsets), handed.is_writable});
      });
    }
    escape(still, true, caller, instruction.site, origin, state);
    changes = 0;
    bool has_callback = false;
    for (const ir::FunctionId function : exposed_functions()) {
      if (!round_.source.functions[function].body) continue;
      has_callback = true;
      Evaluator evaluator(round_, store_, caller, state);
      const Request request{function, bind(without_arguments, instruction, evaluator, function),
                            &caller,  instruction.site,
                            1,        caller.thread,
                            true};
      if (call.is_asynchronous) {
        start_thread(without_arguments, request, state);
        continue;
      }
      for (State& exit : invoke(request, state.memory)) {
        State after = state;
        resume(after, exit);
        if (exit.slots[0].is_address())
          escape({{exit.slots[0], true}}, false, caller, instruction.site, origin, after);
        const Widening widening{nullptr, origin, pass < 4 ? 1U : 0U, pass > 16};
        changes += state.absorb(after, uses, round_, &widening) ? 1 : 0;
      }
    }
    if (has_callback && version != round_.version) ++changes;
  }
  --round_.repetitions;
}

void Calls::call_outside(const ir::Call& call, const Instruction& instruction, Activation& caller,
                         ir::FunctionId callee, State state, States& results) {
  const std::string name = callee == ir::none ? "" : round_.source.functions[callee].name;
  if (caller.context->calls.insert({instruction.site, callee, ir::none}).second && callee != ir::none) {
    round_.findings.assumptions.insert(fmt::format(
        "{} has no body: it returns any value, and may write what its non-const pointer arguments reach",
        name));
  }
  OriginId& origin = outside_origins_[{&call, callee}];
  if (origin == 0) origin = round_.subject.origins.of({CauseKind::unknown_result, call.position, name});
  std::vector<Handed> pointers;
  for (std::size_t index = 0; index < call.arguments.size(); ++index) {
    const Node& argument = *instruction.operands[1 + index];
    if (argument.type.is_pointer())
      pointers.push_back(
          {Evaluator(round_, store_, caller, state).value(argument), !call.arguments[index].points_to_const});
  }
  // Outside code that runs from now on may write at any time, which only a coarse plan allows for.
  if (call.is_asynchronous && !round_.plan.is_coarse && !pointers.empty()) throw Abandoned{};
  std::optional<Crossing> crossing;
  if (round_.plan.relates) crossing.emplace(Evaluator(round_, store_, caller, state), instruction);
  store_.forget_mask(state);
  call_back(call, instruction, caller, pointers, origin, state);
  if (crossing) {
    crossing->finish();
    crossing->resume(state, {}, nullptr);
  }
  if (callee != ir::none && round_.source.functions[callee].never_returns) return;
  if (instruction.variable != ir::none) {
    Value result = Value::any(instruction.target.type);
    result.blame(origin);
    round_.record(caller, instruction.variable, result);
    state.slots[instruction.target.id] = std::move(result);
  }
  results.push_back(std::move(state));
}

}  // namespace stratify::values
