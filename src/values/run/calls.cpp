#include "values/run/calls.h"

#include "effort/budgets.h"
#include "values/relate/spans.h"
#include "values/run/flow.h"
#include "values/run/refiner.h"

namespace stratify::values {
namespace {

bool arrives_unchanged(const ir::Call& call, const Node& given, const Node& parameter) {
  // The front end has seen such a callee, and made the arithmetic fit.
  const bool is_by_name = call.callee.op() == ir::Op::function_address && call.null == ir::none;
  return given.type == parameter.type || (is_by_name && given.type == ir::Type::unbounded() &&
                                          parameter.type.is_integer() && given.op != ir::Op::constant);
}

}  // namespace

Calls::Calls(Round& round, Store& store)
    : round_(round),
      store_(store),
      cache_(round.source.functions.size()),
      shared_contexts_(round.source.functions.size(), ir::none),
      merged_(round.plan.is_coarse ? round.source.functions.size() : 0),
      touched_(round.plan.relates ? round.source.functions.size() : 0) {
  for (ir::ObjectId id = 0; id < round.source.objects.size(); ++id) {
    const ir::Object& object = round.source.objects[id];
    if (object.storage == ir::Object::Storage::fixed && !object.is_defined && !object.is_constant &&
        !object.is_outside_string)
      defined_outside_.push_back(Names::of_object(id));
  }
  shared_contexts_[round.source.start] = add_context(round.source.start, false);
}

void Calls::run_program(const Memory& initial) {
  cache_ = Cache(round_.source.functions.size());
  const Request request{round_.source.start, {}, nullptr, {}, round_.plan.partition.width, 0};
  if (round_.plan.is_coarse) {
    invoke_merged(request);
    return settle_merged();
  }
  run(request, 0, initial);
}

ContextId Calls::add_context(ir::FunctionId function, bool is_shared) {
  const Code& code = round_.subject.library[function];
  recorded_values_ += code.variables.size() + 4;
  round_.machine.steps += 4 + code.variables.size() / 8;
  round_.findings.contexts.push_back({function, is_shared, std::vector<Value>(code.variables.size()),
                                      std::vector<bool>(code.is_folded.size())});
  children_.emplace_back();
  return static_cast<ContextId>(children_.size() - 1);
}

ContextId Calls::shared_context(ir::FunctionId function) {
  if (shared_contexts_[function] == ir::none) shared_contexts_[function] = add_context(function, true);
  return shared_contexts_[function];
}

ContextId Calls::context_of(const Request& request) {
  const ContextId parent = request.caller->context_id;
  const std::pair key(request.site, request.callee);
  if (const auto found = children_[parent].find(key); found != children_[parent].end()) return found->second;
  for (const Activation* call = request.caller; call != nullptr; call = call->caller) {
    if (call->code.function == request.callee) return shared_context(request.callee);
  }
  if (recorded_values_ > round_.plan.recorded_values) {
    if (shared_contexts_[request.callee] == ir::none) round_.findings.merged.insert(request.callee);
    return shared_context(request.callee);
  }
  const ContextId child = add_context(request.callee, request.caller->context->is_shared);
  return children_[parent][key] = child;
}

Calls::Running& Calls::running(const Request& request) {
  while (running_.size() <= request.thread) running_.emplace_back(round_.source.functions.size());
  return running_[request.thread][request.callee];
}

void Calls::link(const Request& request, ContextId context) {
  if (request.caller != nullptr)
    request.caller->context->calls.insert({request.site, request.callee, context, request.is_callback});
}

States Calls::run(const Request& request, ContextId context, Memory memory, Summary* summary) {
  if (level_ >= effort::deepest_calls) throw Abandoned{};
  const Code& code = round_.subject.library[request.callee];
  Running& calls = running(request);
  const auto depth = static_cast<std::uint32_t>(round_.plan.is_coarse ? 0 : calls.arguments.size());
  Activation call{code,           request.caller, context,      &round_.findings.contexts[context],
                  request.thread, depth,          request.width};
  if (request.caller != nullptr && depth == 0) {
    call.chain = request.caller->chain;
    for (const std::uint32_t part : {request.site.first, request.site.second, request.callee})
      call.chain = (call.chain + part + 1) * 0x9E3779B97F4A7C15;
  }
  if (calls.arguments.empty()) calls.start = round_.machine.steps;
  if (summary != nullptr) summary->head = &call;
  calls.arguments.push_back(&request.arguments);
  ++level_;
  State entry{std::vector<Value>(code.slots, Value::uninitialized()), std::move(memory), {}, request.facts};
  for (std::size_t index = 0; index < code.parameters.size(); ++index) {
    entry.slots[code.variables[code.parameters[index]].id] = request.arguments[index];
    round_.record(call, code.parameters[index], request.arguments[index]);
  }
  auto outer_entry = std::exchange(round_.at_entry, {});
  if (round_.plan.relates) remember_entry(entry, code, round_);
  round_.machine.steps += 4 + code.slots / 8;
  States exits = Flow(round_, store_, *this, call).run(std::move(entry));
  --level_;
  calls.arguments.pop_back();

  if (!exits.empty()) round_.findings.may_return[request.callee] = true;
  for (State& exit : exits) {
    export_facts(Evaluator(round_, store_, call, exit), code);
    std::vector<Value> slots(1 + code.parameters.size());
    if (code.result != ir::none) {
      slots[0] = Evaluator(round_, store_, call, exit).value(code.variables[code.result]);
      round_.record(call, code.result, slots[0]);
    }
    for (std::size_t index = 0; index < code.parameters.size(); ++index) {
      const Value& now = exit.slots[code.variables[code.parameters[index]].id];
      if (code.is_constant[index] && now != request.arguments[index]) slots[1 + index] = now;
    }
    exit.slots = std::move(slots);
  }
  round_.at_entry = std::move(outer_entry);
  return exits;
}

States Calls::analyse(const Request& request, Memory memory) {
  const bool is_recursive = !running(request).arguments.empty();
  const ContextId context = context_of(request);
  link(request, context);
  const std::uint64_t start = round_.machine.steps;
  round_.repetitions += is_recursive ? 1 : 0;
  States exits = !is_recursive || may_unroll(request) ? run(request, context, std::move(memory))
                                                      : summarise(request, context, std::move(memory));
  round_.repetitions -= is_recursive ? 1 : 0;
  cache_.note_cost(request.callee, round_.machine.steps - start);
  return exits;
}

States Calls::invoke(const Request& request, Memory memory) {
  if (round_.plan.is_coarse) return invoke_merged(request);
  const Running& calls = running(request);
  if (calls.summary != nullptr) return recur(request, *calls.summary, memory);
  if (!calls.arguments.empty()) round_.findings.is_reentered[request.callee] = true;
  if (!cache_.is_worthwhile(request.callee)) return analyse(request, std::move(memory));
  const auto is_apt = [&](const Cache::Entry& entry) { return suits(entry, request); };
  if (const Cache::Entry* entry =
          cache_.find(request.callee, request.arguments, memory, is_apt, round_.machine)) {
    link(request, entry->context);
    return replay(*entry, memory);
  }
  const bool merges = round_.is_desperate() && calls.arguments.empty() &&
                      cache_.last_cost(request.callee) >= round_.plan.least_merged_cost;
  return merges ? generalise(request, memory) : remember(request, memory, false);
}

void Calls::resume(State& state, State& exit) {
  for (Value& slot : exit.fates.empty() ? std::span<Value>() : state.slots) {
    if (std::optional<Value> now =
            slot.is_address() ? exit.fates.applied_to(slot, round_.names) : std::nullopt)
      slot = *std::move(now);
  }
  state.fates.append(exit.fates);
  state.memory = std::move(exit.memory);
}

/// Where the two sides of a call disagree, a parameter that cannot take its argument has any value.
std::vector<Value> Calls::bind(const ir::Call& call, const Instruction& instruction, Evaluator& evaluator,
                               ir::FunctionId callee) {
  const Code& code = round_.subject.library[callee];
  std::vector<Value> arguments;
  arguments.reserve(code.parameters.size());
  for (const VarId rank : code.parameters) {
    const Node& parameter = code.variables[rank];
    const Node* given =
        arguments.size() < call.arguments.size() ? instruction.operands[1 + arguments.size()] : nullptr;
    const bool fits = given != nullptr && arrives_unchanged(call, *given, parameter);
    Value argument = given == nullptr ? Value::any(parameter.type)
                     : fits           ? evaluator.fitted(*given, parameter)
                            : evaluator.converted(evaluator.value(*given), given->type, parameter.type);
    if (!argument.is_exact() && argument.origin() == 0) {
      const ir::Function& function = round_.source.functions[callee];
      const bool is_from_outside = given == nullptr || level_ == 1;
      argument.blame(is_from_outside
                         ? round_.subject.origins.of(
                               {CauseKind::parameter, function.position,
                                round_.source.variables[function.parameters[arguments.size()]].name})
                         : origin_at(instruction, evaluator.state()));
    }
    arguments.push_back(std::move(argument));
  }
  return arguments;
}

void Calls::start_thread(const ir::Call& call, Request request, State& state) {
  if (round_.plan.is_coarse) {
    for (const State& exit : invoke_merged(request)) store_.expose(exit.slots[0]);
    return;
  }
  Interference& threads = store_.threads();
  const ContextId context = context_of(request);
  link(request, context);
  const bool is_multiple =
      !call.is_interrupt &&
      (!call.is_single || round_.repetitions > 0 || threads.is_multiple(store_.thread) ||
       threads.is_interrupt(store_.thread) || round_.findings.contexts[context].is_shared);
  request.thread = threads.start(store_.thread, context, call.is_interrupt, is_multiple, state, round_);
  unfinished_ = 0;
  for (const Value& argument : request.arguments)
    argument.for_each_target([&](ObjectId id, const Ints&) { store_.note_escape(id); });
  // A thread that starts itself again would need a fixpoint of its own, which a coarse plan has.
  if (!running(request).arguments.empty()) throw Abandoned{};

  const ThreadId parent = std::exchange(store_.thread, request.thread);
  const unsigned repetitions = std::exchange(round_.repetitions, 0);
  State entry{{}, state.memory, {}};
  threads.enter(request.thread, entry, round_);
  for (State& exit : run(request, context, std::move(entry.memory))) {
    threads.leave(request.thread, exit, round_);
    store_.expose(exit.slots[0]);
  }
  round_.repetitions = repetitions;
  store_.thread = parent;
}

/// A callee is told of the cells that its arguments lead to, and of those that it has accessed before.
Facts Calls::facts_for(const Request& request, Crossing& crossing) {
  const VarSet& touched = touched_[request.callee];
  return crossing.enter(round_.subject.library[request.callee], [&](ObjectId id) {
    const ObjectId family = round_.names[id].family;
    return contains(touched, family) || std::ranges::any_of(request.arguments, [&](const Value& argument) {
             return argument.offsets_in(id) != nullptr ||
                    (touched.empty() && argument.object() != ir::none &&
                     std::ranges::count(round_.facts_of(argument.object()).held, family) != 0);
           });
  });
}

void Calls::call_function(const ir::Call& call, const Instruction& instruction, Activation& caller,
                          ir::FunctionId callee, State state, std::size_t width, States& results) {
  if (!round_.source.functions[callee].body)
    return call_outside(call, instruction, caller, callee, std::move(state), results);
  Evaluator evaluator(round_, store_, caller, state);
  const Code& code = round_.subject.library[callee];
  std::optional<Crossing> crossing;
  if (round_.plan.relates) {
    if (!Linearizer(evaluator).tighten(instruction)) return;
    crossing.emplace(evaluator, instruction).survey([&](std::size_t index) {
      return index < code.parameters.size() &&
             is_narrow_enough(code.variables[code.parameters[index]].type) &&
             arrives_unchanged(call, *instruction.operands[1 + index],
                               code.variables[code.parameters[index]]);
    });
  }
  Request request{callee,       bind(call, instruction, evaluator, callee), &caller, instruction.site, width,
                  caller.thread};
  round_.hints.ranges.clear();
  const bool is_made = std::ranges::none_of(request.arguments, &Value::is_empty);
  States exits;
  if (is_made && call.is_asynchronous) {
    start_thread(call, request, state);
  } else if (is_made) {
    if (crossing) request.facts = facts_for(request, *crossing);
    exits = invoke(request, std::exchange(state.memory, {}));
  }
  for (const ObjectId id : crossing ? crossing->finish() : std::vector<ObjectId>())
    insert(touched_[callee], round_.names[id].family);
  const auto finish = [&](State after, Facts facts, const Value& result, bool is_returned) {
    if (crossing) crossing->resume(after, std::move(facts), is_returned ? &result : nullptr);
    if (instruction.variable != ir::none) {
      round_.record(caller, instruction.variable, result);
      after.slots[instruction.target.id] = result;
    }
    results.push_back(std::move(after));
  };
  if (is_made && call.is_asynchronous)
    return finish(std::move(state), {}, Value::any(instruction.target.type), false);

  for (State& exit : exits) {
    State after = &exit == &exits.back() ? std::exchange(state, {}) : State(state);
    const bool is_heap_unchanged = exit.fates.empty();
    resume(after, exit);
    // What the callee has learnt of a parameter holds of its argument. The callee may have changed memory, so
    // only the equalities of variables still hold.
    Evaluator now = evaluator.on(after);
    bool is_possible = true;
    for (std::size_t index = 0; index < call.arguments.size() && 1 + index < exit.slots.size(); ++index) {
      const Node& given = *instruction.operands[1 + index];
      const Value& learnt = exit.slots[1 + index];
      if (learnt.is_empty() || given.type != code.variables[code.parameters[index]].type ||
          (learnt.is_address() && !is_heap_unchanged))
        continue;
      is_possible = is_possible && Refiner(now).narrow(given, learnt);
    }
    if (!is_possible) continue;
    const ir::Type type = instruction.target.type;
    if (instruction.variable == ir::none || code.result == ir::none) {
      finish(std::move(after), exit.facts, Value::any(type), false);
    } else if (const Value result = now.converted(exit.slots[0], code.variables[code.result].type, type);
               !result.is_empty()) {
      finish(std::move(after), exit.facts, result, type == code.variables[code.result].type);
    }
  }
}

States Calls::call(const ir::Call& call, const Instruction& instruction, Activation& caller, State state,
                   std::size_t width) {
  States results;
  if (store_.threads().is_short_pass() && caller.caller == nullptr && !call.is_asynchronous) return results;
  const Value callee = Evaluator(round_, store_, caller, state).value(*instruction.operands[0]);
  std::vector<ir::FunctionId> functions;
  const bool may_leave = callee.has(Value::unknown) || callee.offsets_in(device) != nullptr;
  bool may_be_no_function = may_leave || callee.has(Value::null | Value::stray | Value::invalid);
  bool may_mismatch = callee.has(Value::unknown);
  bool may_match = may_leave;
  callee.for_each_target([&](ObjectId id, const Ints& offsets) {
    const bool is_code = round_.names[id].role == Name::Role::code;
    may_be_no_function = may_be_no_function || !is_code || !offsets.is(0);
    if (!is_code) return;
    functions.push_back(round_.names[id].source);
    (round_.source.functions[functions.back()].suits(call.signatures) ? may_match : may_mismatch) = true;
  });
  if (!call.is_asynchronous) {
    if (may_leave || !functions.empty()) round_.pass(call.null);
    if (may_be_no_function) round_.fail(call.null, caller, instruction, state);
    if (may_match) round_.pass(call.type);
    if (may_mismatch) round_.fail(call.type, caller, instruction, state);
  }
  const std::size_t named = functions.size();
  for (const ir::FunctionId function :
       callee.has(Value::unknown) ? exposed_functions() : std::vector<ir::FunctionId>()) {
    if (round_.source.functions[function].parameters.size() <= call.arguments.size() &&
        std::ranges::count(functions, function) == 0)
      functions.push_back(function);
  }
  if (callee.is_exact() && named == 1) {
    call_function(call, instruction, caller, functions[0], std::move(state), width, results);
    return results;
  }
  for (const ir::FunctionId function : functions) {
    State chosen = state;
    Refiner refiner(Evaluator(round_, store_, caller, chosen));
    const Value address = Value::address(round_.names.of_function(function), Ints::point(0));
    if (may_leave || may_be_no_function ||
        (refiner.narrow(*instruction.operands[0], address) && refiner.propagate(instruction.equalities)))
      call_function(call, instruction, caller, function, std::move(chosen),
                    std::max<std::size_t>(width / functions.size(), 1), results);
  }
  if (may_leave) call_outside(call, instruction, caller, ir::none, state, results);
  // A handler may be null, or a marker such as SIG_IGN.
  if (call.is_asynchronous) {
    if (instruction.variable != ir::none)
      state.slots[instruction.target.id] = Value::any(instruction.target.type);
    state.facts = {};
    results.push_back(std::move(state));
  }
  return results;
}

}  // namespace stratify::values
