#include "values/run/interference.h"

#include <fmt/format.h>

namespace stratify::values {
namespace {

/// How often a value may grow before it is widened, and how often an object may before bounds get no more
/// care.
constexpr unsigned joining_passes = 1;
constexpr unsigned careful_passes = 14;

/// The cells that are not empty, and those between them.
Runs stored_part(const Contents& contents) {
  Runs runs;
  contents.for_each_run([&](const Run& run) {
    if (!runs.empty() || run.pattern || !run.value.is_empty()) runs.push_back(run);
  });
  while (!runs.empty() && !runs.back().pattern && runs.back().value.is_empty()) runs.pop_back();
  return runs;
}

/// Any of the stores may have happened.
void add_stores(Shared<Object>& object, const Shared<Object>& stores, Machine& machine) {
  if (!object) {
    object = stores;
    return;
  }
  Object changed = *object;
  changed.is_many |= stores->is_many;
  changed.may_be_gone |= stores->may_be_gone;
  changed.size = join(changed.size, stores->size);
  const bool has_grown = changed.contents.overlay(stored_part(stores->contents), {}, machine);
  changed.is_forgotten = false;
  changed.is_terminated = changed.is_terminated && stores->is_terminated;
  if (has_grown || !changed.resembles(*object)) object = new Object(std::move(changed));
}

/// Of the values that are stored in some cells, those that may still be there.
Value left_of(const Run& stored, const Value& now) {
  // A pointer may have been corrected since it was stored.
  if (stored.value.is_address()) return now.is_address() ? now : join(stored.value, now);
  // The same bits may be held as a signed or an unsigned number.
  const Ints both = join(stored.value.ints(), now.ints());
  const auto fits = [&](bool is_signed) {
    return Ints::of(ir::Type::integer(8 * stored.width, is_signed)).includes(both);
  };
  return stored.value.is_integer() && !fits(true) && !fits(false) ? stored.value : meet(stored.value, now);
}

void add_stores(Memory& into, const Memory& stores, Machine& machine) {
  stores.for_each(
      [&](ObjectId id, const Shared<Object>& object) { add_stores(into.place(id), object, machine); });
}

}  // namespace

ThreadId Interference::accessor(ObjectId id) const {
  return names_[id].family < accessors_.size() ? accessors_[names_[id].family] : nobody;
}

bool Interference::is_shared(ObjectId id) const {
  if (id == Names::of_object(source_.interrupt_mask)) return false;
  const ThreadId thread = accessor(id);
  return thread == several ||
         (thread != nobody && (threads_[thread].is_multiple || threads_[thread].is_interrupt) &&
          (names_[id].is_fixed() || has_escaped(id)));
}

Ints Interference::mask_of(const State& state, Round& round) const {
  if (source_.interrupt_mask == ir::none) return Ints::point(0);
  const ObjectId mask = Names::of_object(source_.interrupt_mask);
  round.accesses.note(mask);
  return unsigned_bits(state.memory[mask]->contents.read(Ints::point(0), 1, round.machine), 1);
}

ThreadId Interference::start(ThreadId parent, ContextId context, bool is_interrupt, bool is_multiple,
                             State& state, Round& round) {
  if (!std::exchange(has_started_, true)) ++round.version;
  const auto [place, is_new] = ids_.try_emplace(context, threads_.size());
  if (is_new) threads_.push_back({.is_interrupt = is_interrupt, .context = context, .parent = parent});
  Thread& thread = threads_[place->second];
  has_news_ =
      has_news_ || is_new || (is_multiple && !thread.is_multiple) || (thread.is_interrupt && !is_interrupt);
  thread.is_multiple = thread.is_multiple || is_multiple;
  thread.is_interrupt = thread.is_interrupt && is_interrupt;
  if (thread.parent != parent) thread.parent = several;
  mutexes_.note_start(place->second, state, round);
  return place->second;
}

bool Interference::note_escape(ObjectId id) {
  const bool is_new = !names_[id].is_fixed() && escaped_.insert(names_[id].family).second;
  has_news_ = has_news_ || is_new;
  return is_new;
}

void Interference::apply(const Memory& stores, ObjectId id, State& state, Round& round) const {
  const Shared<Object>& stored = stores[names_[id].family];
  if (!stored || !is_shared(id)) return;
  Shared<Object> object = state.memory[id];
  add_stores(object, stored, round.machine);
  if (object != state.memory[id]) state.memory.place(id) = std::move(object);
}

void Interference::apply_all(const Memory& stores, State& state, Round& round) const {
  stores.for_each([&](ObjectId family, const Shared<Object>&) {
    for (const ObjectId id : names_.members(family)) {
      round.accesses.note(id);
      apply(stores, id, state, round);
    }
  });
}

void Interference::note_accessor(ThreadId thread, ObjectId id) {
  const ObjectId family = names_[id].family;
  if (family >= accessors_.size()) accessors_.resize(names_.size(), nobody);
  if (ThreadId& known = accessors_[family]; known != thread && known != several) {
    known = known == nobody ? thread : several;
    has_news_ = has_news_ || is_shared(id);
  }
}

const Shared<Object>& Interference::seen_with(const Shared<Object>& own, const Shared<Object>& stores,
                                              Sight& sight, Round& round) {
  if (sight.stores != stores || (sight.own != own && sight.seen != own)) {
    sight = {own, stores, own};
    add_stores(sight.seen, stores, round.machine);
  }
  return sight.seen;
}

const Memory& Interference::passing(Thread& thread, const State& state, Round& round) {
  static const Memory nothing;
  if (thread.guarded.empty()) return nothing;
  const MutexSet& held = mutexes_.held(state);
  const auto [place, is_new] = thread.passing.try_emplace(held);
  if (!is_new) return place->second;
  for (const auto& [channel, stores] : thread.guarded) {
    if (channel.kind == Channel::Kind::during && !overlap(channel.held, held))
      add_stores(place->second, stores, round.machine);
  }
  return place->second;
}

const Object* Interference::observe(ThreadId id, ObjectId object, State& state, Round& round) {
  Thread& thread = threads_[id];
  const ObjectId family = names_[object].family;
  note_accessor(id, object);
  round.accesses.note(Names::world);
  if (!has_started_) return state.memory[object].get();
  const Shared<Object>& open = thread.view[family];
  const Shared<Object>& guarded = passing(thread, state, round)[family];
  round.object_landmarks.note_access(family);
  if ((!open && !guarded) || !is_shared(object)) return state.memory[object].get();
  if (object >= sights_.size()) sights_.resize(object + 1);
  // Only fixed objects are sure to have been there when the section began.
  if (open && (!names_[object].is_fixed() || !is_masked(state, round))) {
    const Shared<Object>& seen = seen_with(state.memory[object], open, sights_[object][0], round);
    if (seen != state.memory[object]) state.memory.place(object) = seen;
  }
  if (!guarded) return state.memory[object].get();
  if (!state.memory[object]) state.memory.place(object) = guarded;
  // The state does not keep these, since they are gone by the time that it takes their mutex.
  return seen_with(state.memory[object], guarded, sights_[object][1], round).get();
}

bool Interference::may_change(ThreadId id, ObjectId object, const Ints& offsets, Offset bytes,
                              const State& state, Round& round) {
  if (!has_started_) return false;
  const auto is_stored_in = [&](const Memory& stores) {
    const Shared<Object>& stored = stores[names_[object].family];
    bool is_stored = false;
    if (!stored || !is_shared(object)) return false;
    stored->contents.for_each_value([&](const Value& value) { is_stored = is_stored || !value.is_empty(); },
                                    static_cast<Offset>(offsets.low()),
                                    static_cast<Offset>(offsets.high()) + bytes);
    return is_stored;
  };
  Thread& thread = threads_[id];
  return (is_stored_in(thread.view) && !is_masked(state, round)) ||
         is_stored_in(passing(thread, state, round));
}

bool Interference::add(Memory& stores, ObjectId id, Runs runs, const Object& object, Round& round) const {
  Shared<Object>& place = stores.place(names_[id].family);
  if (!place) edit(place).contents = Contents::filled({}, 0);
  Object& stored = edit(place);
  stored.size = join(stored.size, object.size);
  const OriginId origin = round.subject.origins.of({CauseKind::interference, {}, names_[id].declared->name});
  for (Run& run : runs) run.value.suspect(origin);
  return stored.contents.overlay(std::move(runs), {}, round.machine);
}

void Interference::publish(ThreadId id, ObjectId object, Runs runs, const State& state, Round& round) {
  if (!has_started_ || runs.empty()) return;
  if (const Value& first = runs[0].value; !first.is_exact() && first.kind() != Value::Kind::real &&
                                          (names_[object].is_fixed() || is_shared(object)))
    round.object_landmarks.note_store(names_[object].family);
  if (!is_shared(object)) return;
  Thread& thread = threads_[id];
  const Object& now = *state.memory[object];
  // A handler is hidden from tasks as it is.
  const MutexSet held = thread.is_interrupt ? MutexSet() : mutexes_.held(state);
  if (thread.is_interrupt) add(thread.written, object, runs, now, round);
  // The end of the section may have been analysed already.
  if (!held.empty() && add(thread.locked[held], object, runs, now, round)) ++round.version;
  if (is_masked(state, round)) {
    if (add(thread.masked[held], object, std::move(runs), now, round)) ++round.version;
    return;
  }
  // A wide store may be seen half done.
  Runs shown;
  for (const Run& run : runs) {
    const Offset piece = source_.atomic_bytes;
    if (run.pattern || run.width <= piece) {
      append(shown, run);
    } else if (run.length() > run.width || run.width % piece != 0) {
      append(shown, {any_byte_of(run, round.machine), run.start, run.end});
    } else {
      for (Offset at = 0; at < run.width; at += piece)
        append(shown, {part_of(run.value, run.width, at, piece, round.machine), run.start + at,
                       run.start + at + piece, piece});
    }
  }
  add(thread.found[{Channel::Kind::during, held}], object,
      !thread.is_interrupt ? std::move(shown) : std::move(runs), now, round);
}

void Interference::publish_life(ThreadId id, ObjectId object, const Object& now, bool is_gone, Round& round) {
  // The end of a thread's locals is a side path, which may be analysed before the call that starts another.
  if ((!has_started_ && (!is_gone || names_[object].is_heap())) || !is_shared(object)) return;
  for (const Channel::Kind kind : {Channel::Kind::during, Channel::Kind::after}) {
    if (kind == Channel::Kind::after && !threads_[id].is_interrupt) continue;
    Memory& stores = threads_[id].found[{kind}];
    add(stores, object, is_gone ? Runs() : stored_part(now.contents), now, round);
    Object& stored = edit(stores.place(names_[object].family));
    (is_gone ? stored.may_be_gone : stored.is_many) = true;
  }
}

void Interference::publish_left(const Memory& written, Memory& stores, const State& state,
                                Round& round) const {
  round.accesses.note(Names::world);
  written.for_each([&](ObjectId family, const Shared<Object>& cells) {
    for (const ObjectId id : names_.members(family)) {
      round.accesses.note(id);
      if (!state.memory[id]) continue;
      Runs runs = stored_part(cells->contents);
      for (Run& run : runs) {
        if (!run.pattern && !run.value.is_empty())
          run.value =
              left_of(run, state.memory[id]->contents.read(Ints::range(run.start, run.end - 1, run.width),
                                                           run.width, round.machine));
      }
      add(stores, id, std::move(runs), *state.memory[id], round);
    }
  });
}

void Interference::publish_masked(Thread& thread, const State& state, Round& round) const {
  for (const auto& [held, written] : thread.masked)
    publish_left(written, thread.found[{Channel::Kind::during, held}], state, round);
}

void Interference::publish_locked(Thread& thread, const MutexSet& freed, const State& state,
                                  Round& round) const {
  for (const MutexId mutex : freed) {
    for (const auto& [held, written] : thread.locked) {
      if (contains(held, mutex))
        publish_left(written, thread.found[{Channel::Kind::released, held, mutex}], state, round);
    }
  }
}

void Interference::lock(ThreadId thread, const Value& mutex, ir::Lock::Kind kind, State& state,
                        Round& round) {
  const MutexSet held = mutexes_.held(state);
  const std::optional<MutexId> id =
      mutexes_.take(mutex.object(), static_cast<Offset>(mutex.ints().low()), kind, state, round);
  if (!id || !has_started_) return;
  for (const auto& [channel, stores] : threads_[thread].guarded) {
    // What was also stored under a mutex that is held came with that one.
    if (channel.kind == Channel::Kind::released && channel.mutex == *id && !overlap(channel.held, held))
      apply_all(stores, state, round);
  }
}

void Interference::unlock(ThreadId thread, const Value& mutex, State& state, Round& round) {
  round.accesses.note(Names::world);
  publish_locked(threads_[thread], mutexes_.give_back(mutex, state, round), state, round);
}

void Interference::disturb(ThreadId thread, ObjectId id, Offset from, Offset to, State& state, Round& round) {
  if (has_started_ && mutexes_.is_handle(id))
    mutexes_.note_write(id, *observe(thread, id, state, round), round);
  lose_mutexes(thread, id, from, to, state, round);
}

void Interference::lose_mutexes(ThreadId thread, ObjectId id, Offset from, Offset to, State& state,
                                Round& round) {
  publish_locked(threads_[thread], mutexes_.lose(id, from, to, state, round), state, round);
}

void Interference::leave_sections(ThreadId thread, State& state, Round& round) {
  round.accesses.note(Names::world);
  publish_locked(threads_[thread], mutexes_.leave_sections(state, round), state, round);
}

void Interference::note_access(Races::Access access, const Value& pointer, Wide bytes, const State& state,
                               Round& round) {
  round.accesses.note(Names::world);
  if (!has_started_ || !mutexes_.checks_races()) return;
  access.is_masked = is_masked(state, round);
  access.held = mutexes_.held(state);
  access.started = Mutexes::started(threads_.size(), state, round);
  if (pointer.has(Value::unknown)) races_.note(access, Names::everything, Ints::range(0, far), bytes);
  pointer.for_each_target([&](ObjectId id, const Ints& offsets) {
    // Such an object is a register, or each thread has its own.
    const ir::Object* declared = names_[id].declared;
    if (names_[id].is_live_object() && !declared->is_constant &&
        (declared->is_defined || !declared->is_volatile))
      races_.note(access, names_[id].family, offsets, bytes);
  });
}

void Interference::judge_races(Round& round) const {
  std::vector<Races::Thread> described;
  described.reserve(threads_.size());
  for (const Thread& thread : threads_) {
    const std::string& name = source_.functions[round.findings.contexts[thread.context].function].name;
    const auto listed = std::ranges::find(source_.contexts, name, &ContextResult::name);
    const bool is_handler =
        thread.is_interrupt || (listed != source_.contexts.end() && listed->kind == ContextKind::signal);
    const bool is_task = listed != source_.contexts.end() && listed->kind == ContextKind::task;
    described.push_back({described.empty() ? "'main'"
                                           : fmt::format("the {} '{}'",
                                                         is_handler ? "handler"
                                                         : is_task  ? "task"
                                                                    : "thread",
                                                         name),
                         thread.parent, thread.is_interrupt, thread.is_multiple});
  }
  races_.judge(described, [&](ObjectId family) { return is_shared(family); }, round);
}

void Interference::enter(ThreadId thread, State& state, Round& round) {
  mutexes_.reset(state.memory);
  if (source_.interrupt_mask != ir::none) {
    edit(state.memory.place(Names::of_object(source_.interrupt_mask)))
        .contents.write(0, 1, Value::of(Ints::point(0)), round.machine);
  }
  apply_all(threads_[thread].on_entry, state, round);
}

void Interference::leave(ThreadId id, State& state, Round& round) {
  Thread& thread = threads_[id];
  if (thread.is_interrupt)
    return publish_left(thread.written, thread.found[{Channel::Kind::after}], state, round);
  if (mask_of(state, round).may_be_nonzero()) publish_masked(thread, state, round);
  publish_locked(thread, mutexes_.lose_all(state, round), state, round);
}

void Interference::change_mask(ThreadId id, const Ints& before, const Ints& after, State& state,
                               Round& round) {
  round.accesses.note(Names::world);
  if (!has_started_) return;
  Thread& thread = threads_[id];
  if (before.may_be_nonzero() && after.contains(0)) publish_masked(thread, state, round);
  if (before.contains(0) && after.may_be_nonzero()) apply_all(thread.view, state, round);
}

void Interference::build_views(Machine& machine) {
  for (Thread& thread : threads_) {
    thread.view = thread.on_entry = {};
    thread.guarded.clear();
    thread.passing.clear();
    for (const Thread& other : threads_) {
      const bool is_itself = &other == &thread;
      for (const auto& [channel, stores] : other.assumed) {
        if (channel.kind == Channel::Kind::after) {
          add_stores(is_itself ? thread.on_entry : thread.view, stores, machine);
        } else if (thread.is_interrupt) {
          if (!is_itself && channel.kind == Channel::Kind::during)
            add_stores(thread.on_entry, stores, machine);
        } else if (!other.is_interrupt && (!is_itself || thread.is_multiple)) {
          add_stores(channel.held.empty() ? thread.view : thread.guarded[channel], stores, machine);
        }
      }
    }
    thread.on_entry.for_each([&](ObjectId family, const Shared<Object>& stored) {
      if (!names_[family].is_fixed()) add_stores(thread.view.place(family), stored, machine);
    });
  }
}

/// True if that adds anything.
bool Interference::assume_found(Round& round) {
  const OriginId origin = round.subject.origins.of({CauseKind::interference});
  std::set<ObjectId> grown;
  for (Thread& thread : threads_) {
    for (const auto& [channel, found] : thread.found) {
      Memory& assumed = thread.assumed[channel];
      found.for_each([&](ObjectId family, const Shared<Object>& stores) {
        const unsigned growths = growths_[family];
        const bool is_careful = growths < careful_passes;
        const Widening widening{nullptr, origin, is_careful ? joining_passes : 0,
                                growths >= 2 * careful_passes,
                                is_careful ? &round.object_landmarks.by_family() : nullptr};
        widening.turn_to(family);
        // In place, since a shared object would be replaced by `stores`, which has not counted its growths.
        Shared<Object>& known = assumed.place(family);
        if (!known || edit(known).absorb(*stores, round.machine, &widening)) grown.insert(family);
        if (!known) known = stores;
        has_widened_ = has_widened_ || widening.has_extrapolated;
      });
    }
  }
  for (const ObjectId family : grown) ++growths_[family];
  return !grown.empty();
}

bool Interference::advance(Round& round) {
  has_news_ = mutexes_.take_news() || has_news_;
  // The stores that a sound pass found are all that can happen, and may be fewer than it assumed.
  const bool is_last = std::exchange(is_narrowing_, false) && !has_news_;
  const bool has_grown = assume_found(round);
  if (is_last || threads_.size() == 1) return false;
  const bool was_short =
      std::exchange(is_short_pass_, has_grown && std::ranges::any_of(threads_, &Thread::is_interrupt));
  if (!has_grown && !has_news_ && !was_short) {
    if (!std::exchange(has_widened_, false) || round.is_hasty()) return false;
    is_narrowing_ = true;
    for (Thread& thread : threads_) thread.assumed = thread.found;
  }
  for (Thread& thread : threads_) {
    thread.found.clear();
    thread.written = {};
    thread.masked.clear();
    thread.locked.clear();
  }
  races_.clear();
  build_views(round.machine);
  has_news_ = has_started_ = false;
  return true;
}

}  // namespace stratify::values
