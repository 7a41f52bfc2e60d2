#include "values/run/interference.h"

namespace stratify::values {
namespace {

/// How often a value may grow before it is widened, and the passes after which bounds get no more care.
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
  return names_[id].is_fixed() || thread == several ||
         (thread != nobody && (threads_[thread].is_multiple || threads_[thread].is_interrupt) &&
          has_escaped(id));
}

bool Interference::is_masked(const State& state, Round& round) const {
  if (source_.interrupt_mask == ir::none) return false;
  const ObjectId mask = Names::of_object(source_.interrupt_mask);
  round.accesses.note(mask);
  return !unsigned_bits(state.memory[mask]->contents.read(Ints::point(0), 1, round.machine), 1).contains(0);
}

ThreadId Interference::start(ContextId context, bool is_interrupt, bool is_multiple, Round& round) {
  if (!std::exchange(has_started_, true)) ++round.version;
  const auto [place, is_new] = ids_.try_emplace(context, threads_.size());
  if (is_new) threads_.push_back({.is_interrupt = is_interrupt});
  Thread& thread = threads_[place->second];
  has_news_ =
      has_news_ || is_new || (is_multiple && !thread.is_multiple) || (thread.is_interrupt && !is_interrupt);
  thread.is_multiple = thread.is_multiple || is_multiple;
  thread.is_interrupt = thread.is_interrupt && is_interrupt;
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
    has_news_ = has_news_ || (!names_[id].is_fixed() && is_shared(id));
  }
}

void Interference::observe(ThreadId thread, ObjectId id, State& state, Round& round) {
  const ObjectId family = names_[id].family;
  note_accessor(thread, id);
  round.accesses.note(Names::world);
  // Only fixed objects are sure to have been there when the section began.
  if (has_started_ && threads_[thread].view[family] && (!names_[id].is_fixed() || !is_masked(state, round)))
    apply(threads_[thread].view, id, state, round);
}

bool Interference::may_change(ThreadId thread, ObjectId id, const Ints& offsets, Offset bytes,
                              const State& state, Round& round) const {
  const Shared<Object>& stored = threads_[thread].view[names_[id].family];
  if (!has_started_ || !stored || !is_shared(id) || is_masked(state, round)) return false;
  bool is_stored = false;
  stored->contents.for_each_value([&](const Value& value) { is_stored = is_stored || !value.is_empty(); },
                                  static_cast<Offset>(offsets.low()),
                                  static_cast<Offset>(offsets.high()) + bytes);
  return is_stored;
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
  if (!has_started_ || runs.empty() || !is_shared(object)) return;
  Thread& thread = threads_[id];
  if (add(thread.written, object, runs, *state.memory[object], round)) ++round.version;
  if (is_masked(state, round)) return;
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
  add(thread.found.during, object, !thread.is_interrupt ? std::move(shown) : std::move(runs),
      *state.memory[object], round);
}

void Interference::publish_life(ThreadId id, ObjectId object, const Object& now, bool is_gone, Round& round) {
  // The end of a thread's locals is a side path, which may be analysed before the call that starts another.
  if ((!has_started_ && (!is_gone || names_[object].is_heap())) || !is_shared(object)) return;
  Stores& found = threads_[id].found;
  for (Memory* stores : {&found.during, &found.after}) {
    add(*stores, object, is_gone ? Runs() : stored_part(now.contents), now, round);
    Object& stored = edit(stores->place(names_[object].family));
    (is_gone ? stored.may_be_gone : stored.is_many) = true;
  }
}

void Interference::publish_left(Thread& thread, Memory& stores, const State& state, Round& round) const {
  round.accesses.note(Names::world);
  thread.written.for_each([&](ObjectId family, const Shared<Object>& written) {
    for (const ObjectId id : names_.members(family)) {
      round.accesses.note(id);
      if (!state.memory[id]) continue;
      Runs runs = stored_part(written->contents);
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

void Interference::enter(ThreadId thread, State& state, Round& round) {
  if (source_.interrupt_mask != ir::none) {
    edit(state.memory.place(Names::of_object(source_.interrupt_mask)))
        .contents.write(0, 1, Value::of(Ints::point(0)), round.machine);
  }
  apply_all(threads_[thread].on_entry, state, round);
}

void Interference::leave(ThreadId id, State& state, Round& round) {
  Thread& thread = threads_[id];
  publish_left(thread, thread.is_interrupt ? thread.found.after : thread.found.during, state, round);
}

void Interference::change_mask(ThreadId id, const Ints& before, const Ints& after, State& state,
                               Round& round) {
  round.accesses.note(Names::world);
  if (!has_started_) return;
  Thread& thread = threads_[id];
  if (before.may_be_nonzero() && after.contains(0)) publish_left(thread, thread.found.during, state, round);
  if (before.contains(0) && after.may_be_nonzero()) apply_all(thread.view, state, round);
}

void Interference::build_views(Machine& machine) {
  for (Thread& thread : threads_) {
    thread.view = thread.on_entry = {};
    for (const Thread& other : threads_) {
      const bool is_itself = &other == &thread;
      const Stores& stores = other.assumed;
      if (other.is_interrupt) add_stores(is_itself ? thread.on_entry : thread.view, stores.after, machine);
      if (thread.is_interrupt && !is_itself) add_stores(thread.on_entry, stores.during, machine);
      if (!thread.is_interrupt && !other.is_interrupt && (!is_itself || thread.is_multiple))
        add_stores(thread.view, stores.during, machine);
    }
    thread.on_entry.for_each([&](ObjectId family, const Shared<Object>& stored) {
      if (!names_[family].is_fixed()) add_stores(thread.view.place(family), stored, machine);
    });
  }
}

bool Interference::advance(Round& round) {
  ++passes_;
  const Widening widening{passes_ <= careful_passes ? &round.landmarks : nullptr,
                          round.subject.origins.of({CauseKind::interference}),
                          passes_ <= careful_passes ? joining_passes : 0, passes_ > 2 * careful_passes};

  bool has_grown = false;
  // The stores that a sound pass found are all that can happen, and may be fewer than it assumed.
  const bool is_last = std::exchange(is_narrowing_, false) && !has_news_;
  for (Thread& thread : threads_) {
    if (!thread.is_interrupt) thread.found.after = {};
    has_grown |= thread.assumed.during.absorb(thread.found.during, round.machine, &widening);
    has_grown |= thread.assumed.after.absorb(thread.found.after, round.machine, &widening);
  }
  if (is_last || threads_.size() == 1) return false;
  has_widened_ = has_widened_ || widening.has_extrapolated;
  if (!has_grown && !has_news_) {
    if (!std::exchange(has_widened_, false) || round.is_hasty()) return false;
    is_narrowing_ = true;
    for (Thread& thread : threads_) thread.assumed = thread.found;
  }
  for (Thread& thread : threads_) {
    thread.found = {};
    thread.written = {};
  }
  build_views(round.machine);
  has_news_ = has_started_ = false;
  return true;
}

}  // namespace stratify::values
