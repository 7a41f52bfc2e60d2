// The calls of `Calls` whose results serve again.

#include "values/run/calls.h"

namespace stratify::values {
namespace {

/// After so many generalisations of one shape of call, values are widened at once; after four times as many,
/// objects keep their cells.
constexpr unsigned careful_generalisations = 12;

}  // namespace

bool Calls::suits(const Cache::Entry& entry, const Request& request) {
  return entry.thread == request.thread && entry.version.value_or(round_.version) == round_.version &&
         (!entry.allocates || round_.is_hasty() || entry.context == context_of(request));
}

States Calls::replay(const Cache::Entry& entry, const Memory& memory) {
  for (const auto& input : entry.inputs) round_.accesses.note(input.first);
  for (const ir::CheckId id : entry.failures) round_.fail_again(id);
  round_.allocations += entry.allocates ? 1 : 0;
  States exits;
  for (const Cache::Exit& exit : entry.exits) {
    State& state = exits.emplace_back(State{{}, memory, exit.fates});
    store_.redirect(state, exit.fates);
    state.slots = exit.slots;
    for (const auto& [id, object] : exit.changes) {
      // A general call also writes the locals of its other callers.
      if (memory[id] || round_.names[id].is_heap() || round_.subject.library.has_threads())
        state.memory.place(id) = object;
    }
    round_.machine.steps += 4 + exit.changes.size();
  }
  return exits;
}

States Calls::remember(const Request& request, const Memory& memory, bool is_general) {
  const std::uint32_t outer_accesses = round_.accesses.open();
  const std::uint32_t outer_failures = round_.failures.open();
  const std::size_t outer_unfinished = std::exchange(unfinished_, SIZE_MAX);
  const std::uint64_t allocations = round_.allocations;
  const std::uint64_t version = round_.version;
  States exits = analyse(request, memory);

  const std::vector<ObjectId> accessed = round_.accesses.listed();
  Cache::Entry entry{.arguments = request.arguments,
                     .thread = request.thread,
                     .context = context_of(request),
                     .allocates = allocations != round_.allocations,
                     .failures = round_.failures.listed()};
  if (std::ranges::count(accessed, Names::world) != 0) entry.version = version;
  for (const ObjectId id : accessed) entry.inputs.emplace_back(id, memory[id]);
  for (const State& exit : exits) {
    Cache::Exit& kept = entry.exits.emplace_back(Cache::Exit{exit.slots, {}, exit.fates});
    for (const ObjectId id : accessed) {
      if (exit.memory[id] != memory[id] || !exit.fates.empty())
        kept.changes.emplace_back(id, exit.memory[id]);
    }
  }
  round_.machine.steps += 8 + accessed.size() / 2;
  entry.is_final = unfinished_ >= level_ && std::ranges::count(accessed, Names::everything) == 0;
  if (is_general) {
    cache_.general(request.callee, request.arguments).entry = std::move(entry);
  } else if (entry.is_final) {
    cache_.add(request.callee, std::move(entry));
  }
  unfinished_ = std::min(unfinished_, outer_unfinished);
  round_.failures.close(outer_failures);
  round_.accesses.close(outer_accesses);
  return exits;
}

// The calls whose pointers lead to the same objects share one analysis, of inputs that grow to cover them
// all.
States Calls::generalise(const Request& request, const Memory& memory) {
  Cache::General& general = cache_.general(request.callee, request.arguments);
  if (!general.entry) return remember(request, memory, true);
  const ir::Function& function = round_.source.functions[request.callee];
  const Widening widening{
      nullptr, round_.subject.origins.of({CauseKind::merged_calls, function.position, function.name}),
      general.changes < careful_generalisations ? 2U : 0U, general.changes > 4 * careful_generalisations};
  Request wider = request;
  wider.arguments = general.entry->arguments;
  bool has_grown = !general.entry->is_final || !suits(*general.entry, request);
  const Code& code = round_.subject.library[request.callee];
  for (std::size_t index = 0; index < wider.arguments.size(); ++index)
    has_grown |= absorb(wider.arguments[index], request.arguments[index],
                        bytes_of(code.variables[code.parameters[index]].type), &widening);
  Cache::Objects inputs = general.entry->inputs;
  for (auto& [id, object] : inputs) has_grown |= absorb(object, memory[id], round_.machine, &widening);
  round_.machine.steps += inputs.size() / 2;
  if (has_grown) {
    Memory entry = memory;
    for (auto& [id, object] : inputs) entry.place(id) = std::move(object);
    ++general.changes;
    round_.findings.merged.insert(request.callee);
    remember(wider, entry, true);
  }
  const Cache::Entry& found = *general.entry;
  link(request, found.context);
  return replay(found, memory);
}

}  // namespace stratify::values
