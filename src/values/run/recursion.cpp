// The calls of `Calls` that are not analysed one by one: deep recursions, and all calls under a coarse plan.

#include "effort/budgets.h"
#include "values/run/accesses.h"
#include "values/run/calls.h"

namespace stratify::values {
namespace {

/// How deep a recursion is followed when no argument shows progress.
constexpr unsigned most_undecided_calls = 6;
constexpr unsigned careful_summary_changes = 6;

Widening widening_after(unsigned changes, OriginId origin) {
  return {nullptr, origin, changes < careful_summary_changes ? 2U : 0U,
          changes > 4 * careful_summary_changes};
}

Uses uses_of(const Code& code, std::span<const VarId> variables) {
  Uses uses;
  for (const VarId rank : variables) {
    const ir::Type type = rank == ir::none ? ir::Type::pointer() : code.variables[rank].type;
    uses.push_back({bytes_of(type)});
  }
  return uses;
}

}  // namespace

bool Calls::may_unroll(const Request& request) {
  const Running& calls = running(request);
  const std::vector<Value>& outer = *calls.arguments.back();
  bool is_decided = false;
  for (std::size_t index = 0; index < outer.size(); ++index)
    is_decided =
        is_decided || (request.arguments[index].is_exact() && request.arguments[index] != outer[index]);
  if (summaries_ > 0 ||
      (!is_decided && calls.arguments.size() > std::min(round_.undecided_iterations(), most_undecided_calls)))
    return false;
  const ir::Function& function = round_.source.functions[request.callee];
  const OriginId origin =
      round_.subject.origins.of({CauseKind::merged_calls, function.position, function.name});
  const std::uint64_t spent = round_.machine.steps - calls.start;
  if (level_ < effort::deepest_calls / 2 && spent < round_.allowance_of({origin})) return true;
  Cut& cut = round_.findings.cut_short[{origin}];
  if (level_ < effort::deepest_calls / 2) cut.add(spent + 1, 0);
  return false;
}

States Calls::summarise(const Request& request, ContextId context, Memory memory) {
  const ir::Function& function = round_.source.functions[request.callee];
  const Code& code = round_.subject.library[request.callee];
  Summary summary{.level = level_, .entry = {request.arguments, memory, {}}};
  summary.origin = round_.subject.origins.of({CauseKind::merged_calls, function.position, function.name});
  running(request).summary = &summary;
  round_.summaries.push_back(summary.origin);
  ++summaries_;
  const std::uint32_t outer_accesses = round_.accesses.open();
  States exits;
  do {
    summary.has_grown = false;
    const std::uint64_t version = round_.version;
    const State entry = summary.entry;
    Request again = request;
    again.arguments = entry.slots;
    again.facts = {};
    exits = run(again, context, entry.memory, &summary);
    if (!summary.is_used) break;
    // A write may leave the joined entry as it was, so all that is accessed counts. A twin holds other
    // activations' values too, and is only taken if it must be.
    for (const ObjectId id : round_.accesses.listed()) {
      if (round_.names[id].role != Name::Role::outer || store_.is_twin_written(id))
        summary.has_grown |= summary.written.insert(id).second;
    }
    for (State& exit : exits) {
      exit.slots.resize(1);
      exit.facts = {};
      const Widening widening = widening_after(summary.exit_changes, summary.origin);
      if (summary.exit && !summary.exit->absorb(exit, uses_of(code, {&code.result, 1}), round_, &widening))
        continue;
      if (!summary.exit) summary.exit = std::move(exit);
      summary.has_grown = true;
      ++summary.exit_changes;
    }
    summary.has_grown = summary.has_grown || version != round_.version;
  } while (summary.has_grown);
  round_.accesses.close(outer_accesses);
  --summaries_;
  round_.summaries.pop_back();
  running(request).summary = nullptr;
  return summary.is_used ? apply(summary, memory, {}) : exits;
}

States Calls::recur(const Request& request, Summary& summary, const Memory& memory) {
  link(request, summary.head->context_id);
  summary.is_used = true;
  unfinished_ = std::min(unfinished_, summary.level);
  // The next activations need the names of the locals, so those of the present ones join a twin for the time.
  State entry{request.arguments, memory, {}};
  std::vector<std::pair<ObjectId, ObjectId>> twins;
  Fates fates;
  const Instruction nothing;
  for (const Activation* call = request.caller; call != summary.head->caller; call = call->caller) {
    round_.findings.is_reentered[call->code.function] = true;
    for (const ir::ObjectId local : call->code.locals) {
      for (const ObjectId id : Lives(round_, store_, *call, nothing, entry).names_of(local)) {
        if (!entry.memory[id]) continue;
        const ObjectId twin = round_.names.member(round_.names[id].family, Name::Role::outer, id);
        store_.fold(entry, id, twin);
        fates.append({.object = id, .heir = twin});
        twins.emplace_back(id, twin);
      }
    }
  }
  store_.redirect(entry, fates);
  const Code& code = summary.head->code;
  const Widening widening = widening_after(summary.entry_changes, summary.origin);
  if (summary.entry.absorb(entry, uses_of(code, code.parameters), round_, &widening)) {
    summary.has_grown = true;
    ++summary.entry_changes;
  }
  return apply(summary, memory, twins);
}

States Calls::apply(const Summary& summary, const Memory& memory,
                    const std::vector<std::pair<ObjectId, ObjectId>>& twins) {
  if (!summary.exit) return {};
  State state{{}, memory, summary.exit->fates};
  store_.redirect(state, state.fates);
  Fates back;
  for (const auto& [id, twin] : twins)
    back.append({.object = twin, .may_stay = memory[twin] != nullptr, .heir = id});
  const auto changed = [&](const Value& pointer) { return back.applied_to(pointer, round_.names); };
  const auto returned = [&](ObjectId id) {
    Shared<Object> object = summary.exit->memory[id];
    if (!object || back.empty()) return object;
    if (Contents contents = object->contents; contents.transform(changed))
      edit(object).contents = std::move(contents);
    return object;
  };
  for (const ObjectId id : summary.written) {
    const auto is_set_aside = [&](const auto& pair) { return pair.first == id; };
    round_.accesses.note(id);
    round_.writes.note(id);
    if (std::ranges::none_of(twins, is_set_aside)) state.memory.place(id) = returned(id);
  }
  for (const auto& [id, twin] : twins) {
    if (!summary.written.contains(twin) || !state.memory[twin]) continue;
    Shared<Object> own = state.memory[twin];
    edit(own).is_many = memory[id]->is_many;
    own->size = memory[id]->size;
    state.memory.place(id) = std::move(own);
    if (!memory[twin]) state.memory.place(twin) = nullptr;
  }
  round_.machine.steps += 4 + summary.written.size();
  const Value& result = summary.exit->slots[0];
  state.slots = {changed(result).value_or(result)};
  States exits;
  exits.push_back(std::move(state));
  return exits;
}

States Calls::invoke_merged(const Request& request) {
  const Code& code = round_.subject.library[request.callee];
  const ObjectId name = round_.names.of_function(request.callee);
  Merged& merged = merged_[request.callee];
  link(request, shared_context(request.callee));
  if (!std::exchange(merged.is_called, true)) {
    merged.arguments = request.arguments;
    merged.is_stale = true;
    if (level_ < effort::deepest_calls / 2) analyse_merged(request.callee);
  } else {
    const Widening widening{.patience = merged.changes < 8 * careful_summary_changes ? 3U : 0U};
    const Uses uses = uses_of(code, code.parameters);
    for (std::size_t index = 0; index < uses.size(); ++index) {
      if (!absorb(merged.arguments[index], request.arguments[index], uses[index].bytes, &widening)) continue;
      merged.is_stale = true;
      ++merged.changes;
    }
  }
  round_.accesses.note(name);
  States exits;
  if (merged.result) exits.push_back({{*merged.result}, {}, {}});
  return exits;
}

void Calls::analyse_merged(ir::FunctionId function) {
  const Code& code = round_.subject.library[function];
  Merged& merged = merged_[function];
  const ContextId context = shared_context(function);
  const std::vector<Value>& recorded = round_.findings.contexts[context].variables;
  const std::vector<Value> before = round_.subject.library.has_resume() ? recorded : std::vector<Value>();
  merged.is_stale = false;
  merged.analysed_at = store_.now();
  round_.findings.is_reentered[function] = true;
  const std::uint32_t outer_accesses = round_.accesses.open();
  // The caller may be in a pass that is taken back, but this analysis is not done again for that.
  const std::uint32_t outer_failures = round_.failures.open();
  const unsigned widened_loops = std::exchange(round_.widened_loops, 0);
  for (const State& exit : run({function, merged.arguments, nullptr, {}, 1, 0}, context, {})) {
    const Widening widening{.patience = merged.changes < 8 * careful_summary_changes ? 3U : 0U};
    if (merged.result &&
        !absorb(*merged.result, exit.slots[0], uses_of(code, {&code.result, 1})[0].bytes, &widening))
      continue;
    if (!merged.result) merged.result = exit.slots[0];
    ++merged.changes;
    store_.note_change(round_.names.of_function(function));
  }
  round_.widened_loops = widened_loops;
  merged.failures = round_.failures.listed();
  round_.failures.take_back();
  round_.failures.close(outer_failures);
  merged.inputs = round_.accesses.listed();
  round_.accesses.take_back();
  round_.accesses.close(outer_accesses);
  // `setjmp` may return again with any pointer that a variable ever held.
  for (std::size_t rank = 0; rank < before.size(); ++rank)
    merged.is_stale =
        merged.is_stale || (code.variables[rank].type.is_pointer() && !before[rank].includes(recorded[rank]));
}

void Calls::settle_merged() {
  for (bool has_run = true; std::exchange(has_run, false);) {
    store_.apply_wild_writes();
    for (ir::FunctionId function = 0; function < merged_.size(); ++function) {
      const Merged& merged = merged_[function];
      const auto is_newer = [&](ObjectId id) { return store_.last_change(id) > merged.analysed_at; };
      if (!merged.is_stale && std::ranges::none_of(merged.inputs, is_newer)) continue;
      analyse_merged(function);
      has_run = true;
    }
  }
  for (const Merged& merged : merged_) {
    for (const ir::CheckId id : merged.failures) round_.fail_again(id);
  }
}

}  // namespace stratify::values
