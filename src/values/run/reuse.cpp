// The calls of `Calls` whose results serve again.

#include "values/run/calls.h"

namespace stratify::values {
namespace {

/// After so many generalisations of one shape of call, values are widened at once; after four times as many,
/// objects keep their cells.
constexpr unsigned careful_generalisations = 12;

/// What a general call has not written stays as this caller knows it.
void patch(Shared<Object>& own, const Shared<Object>& general, std::span<const WriteLog::Bytes> written,
           Machine& machine) {
  if (std::ranges::any_of(written, &WriteLog::Bytes::is_whole)) {
    own = general;
    return;
  }
  for (const WriteLog::Bytes& bytes : written) {
    Runs runs;
    general->contents.slice(runs, bytes.from, bytes.to, 0, machine);
    edit(own).contents.replace(std::move(runs), machine);
    own->is_terminated = own->is_forgotten = false;
  }
}

}  // namespace

bool Calls::suits(const Cache::Entry& entry, const Request& request) {
  return entry.thread == request.thread && entry.facts == request.facts &&
         entry.version.value_or(round_.version) == round_.version &&
         (!entry.allocates || round_.is_hasty() || entry.context == context_of(request));
}

States Calls::replay(const Cache::Entry& entry, const Memory& memory) {
  for (const auto& input : entry.inputs) round_.accesses.note(input.first);
  for (const WriteLog::Bytes& bytes : entry.written) round_.writes.note(bytes);
  for (const ir::CheckId id : entry.failures) round_.fail_again(id);
  round_.allocations += entry.allocates ? 1 : 0;
  States exits;
  for (const Cache::Exit& exit : entry.exits) {
    State& state = exits.emplace_back(State{{}, memory, exit.fates, exit.facts});
    store_.redirect(state, exit.fates);
    state.slots = exit.slots;
    for (const auto& [id, object] : exit.changes) {
      const bool has_threads = round_.subject.library.has_threads();
      if (entry.is_general && memory[id] && object && exit.fates.empty() && !has_threads) {
        patch(state.memory.place(id), object, written_in(entry.written, id), round_.machine);
      } else if (memory[id] || round_.names[id].is_heap() || has_threads) {
        // A general call also writes the locals of its other callers.
        state.memory.place(id) = object;
      }
    }
    round_.machine.steps += 4 + exit.changes.size();
  }
  return exits;
}

States Calls::remember(const Request& request, const Memory& memory, bool is_general) {
  const std::uint32_t outer_accesses = round_.accesses.open();
  const std::uint32_t outer_writes = round_.writes.open();
  const std::uint32_t outer_failures = round_.failures.open();
  const std::size_t outer_unfinished = std::exchange(unfinished_, SIZE_MAX);
  const std::uint64_t allocations = round_.allocations;
  const std::uint64_t version = round_.version;
  for (const Term cell : request.facts.terms([](Term term) { return term.is_in_memory(); }))
    round_.accesses.note(cell.object());
  States exits = analyse(request, memory);

  const std::vector<ObjectId> accessed = round_.accesses.listed();
  Cache::Entry entry{.arguments = request.arguments,
                     .facts = request.facts,
                     .written = round_.writes.close(outer_writes),
                     .thread = request.thread,
                     .context = context_of(request),
                     .allocates = allocations != round_.allocations,
                     .failures = round_.failures.listed()};
  entry.is_general = is_general;
  if (std::ranges::count(accessed, Names::world) != 0) entry.version = version;
  for (const ObjectId id : accessed) entry.inputs.emplace_back(id, memory[id]);
  for (const State& exit : exits) {
    Cache::Exit& kept = entry.exits.emplace_back(Cache::Exit{exit.slots, {}, exit.fates, exit.facts});
    for (const ObjectId id : accessed) {
      // A write may leave the joined inputs of a general call as they were, and still change those of a
      // caller.
      const bool may_differ =
          is_general && (round_.subject.library.has_threads() || !written_in(entry.written, id).empty());
      if (exit.memory[id] != memory[id] || !exit.fates.empty() || may_differ)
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
  wider.facts = general.entry->facts;
  wider.facts.remove_if([&](const Fact& fact) { return !request.facts.has(fact); });
  bool has_grown = !general.entry->is_final || !suits(*general.entry, wider);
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
