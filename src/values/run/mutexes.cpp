#include "values/run/mutexes.h"

namespace stratify::values {
namespace {

/// A mutex that is taken more often seems to be given back early.
constexpr Wide deepest_hold = 4;
/// The byte of the first thread, past those of all mutexes.
constexpr Offset first_thread = Offset{1} << 32;

}  // namespace

Mutexes::Mutexes(const ir::SourceProgram& source) {
  for (const ir::Function& function : source.functions) {
    if (!function.body) continue;
    for (const auto& block : function.body->blocks) {
      for (const ir::Statement& statement : block.statements) {
        const auto* lock = std::get_if<ir::Lock>(&statement);
        has_locks_ = has_locks_ || lock != nullptr;
        checks_races_ = checks_races_ || std::holds_alternative<ir::CheckRace>(statement);
        if (lock != nullptr && lock->kind == ir::Lock::Kind::handle)
          handles_.insert(Names::of_object(lock->pointer.id()));
      }
    }
  }
}

void Mutexes::reset(Memory& memory) const {
  if (!has_locks_ && !checks_races_) return;
  memory.place(Names::world) = new Object();
  memory.place(Names::world)->contents =
      Contents::filled(Value::of(Ints::point(0)).with(Value::literal), far);
}

Ints Mutexes::count_of(Offset place, const State& state, Round& round) {
  round.accesses.note(Names::world);
  return state.memory[Names::world]->contents.read(Ints::point(place), 1, round.machine).ints();
}

void Mutexes::set_count(Offset place, const Ints& count, State& state, Round& round) {
  edit(state.memory.place(Names::world))
      .contents.write(place, 1, Value::of(count).with(Value::literal), round.machine);
}

const MutexSet& Mutexes::held(const State& state) {
  if (state.memory[Names::world] == last_counts_) return last_held_;
  last_counts_ = state.memory[Names::world];
  last_held_.clear();
  for (MutexId id = 0; last_counts_ && id < mutexes_.size(); ++id) {
    const Value* count = last_counts_->contents.cell_at(id, 1);
    if (count != nullptr && count->ints().low() > 0) last_held_.push_back(id);
  }
  return last_held_;
}

void Mutexes::note_start(ThreadId thread, State& state, Round& round) const {
  round.accesses.note(Names::world);
  if (checks_races_) set_count(first_thread + thread, Ints::point(1), state, round);
}

VarSet Mutexes::started(std::size_t threads, const State& state, Round& round) {
  VarSet found;
  for (ThreadId thread = 1; thread < threads; ++thread) {
    if (count_of(first_thread + thread, state, round).may_be_nonzero()) found.push_back(thread);
  }
  return found;
}

std::optional<MutexId> Mutexes::take(ObjectId object, Offset offset, ir::Lock::Kind kind, State& state,
                                     Round& round) {
  if (distrusted_.contains(object)) return std::nullopt;
  const auto is_same = [&](const Mutex& mutex) { return mutex.object == object && mutex.offset == offset; };
  const auto id = static_cast<MutexId>(std::ranges::find_if(mutexes_, is_same) - mutexes_.begin());
  if (id == mutexes_.size()) mutexes_.push_back({object, offset, kind});
  const Ints count = count_of(id, state, round);
  set_count(id,
            Ints::range(std::min(count.low() + 1, deepest_hold), std::min(count.high() + 1, deepest_hold)),
            state, round);
  return id;
}

MutexSet Mutexes::give_back(const Value& pointer, State& state, Round& round) {
  MutexSet freed;
  bool was_held = false;
  for (MutexId id = 0; id < mutexes_.size(); ++id) {
    bool may_be_it = pointer.has(Value::unknown) && mutexes_[id].kind == ir::Lock::Kind::mutex;
    pointer.for_each_target([&](ObjectId target, const Ints& offsets) {
      may_be_it |= round.names[target].family == round.names[mutexes_[id].object].family &&
                   offsets.contains(mutexes_[id].offset);
    });
    const Ints count = may_be_it ? count_of(id, state, round) : Ints::point(0);
    if (count.high() <= 0) continue;
    was_held = count.low() > 0;
    const bool is_it = pointer.is_exact() && pointer.object() == mutexes_[id].object;
    set_count(id, Ints::range(std::max<Wide>(count.low() - 1, 0), count.high() - (is_it ? 1 : 0)), state,
              round);
    if (count.low() <= 1) freed.push_back(id);
  }
  // FreeRTOS lets a task give back a mutex that another holds.
  if (!was_held && handles_.contains(pointer.object())) distrust(pointer.object(), round);
  return freed;
}

template <typename Test>
MutexSet Mutexes::lose_if(const Test& is_lost, State& state, Round& round) const {
  MutexSet freed;
  for (MutexId id = 0; id < mutexes_.size(); ++id) {
    if (!is_lost(mutexes_[id]) || count_of(id, state, round).high() <= 0) continue;
    set_count(id, Ints::point(0), state, round);
    freed.push_back(id);
  }
  return freed;
}

MutexSet Mutexes::lose(ObjectId object, Offset from, Offset to, State& state, Round& round) const {
  const auto is_within = [&](const Mutex& mutex) {
    return round.names[mutex.object].family == round.names[object].family && from <= mutex.offset &&
           mutex.offset < to;
  };
  return lose_if(is_within, state, round);
}

MutexSet Mutexes::leave_sections(State& state, Round& round) const {
  return lose_if([](const Mutex& mutex) { return mutex.kind == ir::Lock::Kind::section; }, state, round);
}

MutexSet Mutexes::lose_all(State& state, Round& round) const {
  return lose_if([](const Mutex&) { return true; }, state, round);
}

void Mutexes::note_write(ObjectId id, const Object& before, Round& round) {
  before.contents.for_each_value([&](const Value& value) {
    if (!value.is_empty() && !unsigned_bits(value, round.source.pointer_bytes).is(0)) distrust(id, round);
  });
}

void Mutexes::distrust(ObjectId handle, Round& round) {
  if (!distrusted_.insert(handle).second) return;
  has_news_ = true;
  ++round.version;
}

}  // namespace stratify::values
