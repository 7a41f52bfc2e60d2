#include "values/run/store.h"

#include "values/store/initial.h"

namespace stratify::values {
namespace {

/// Under a coarse plan, how often an object may grow before its numbers are widened, and before its cells
/// are.
constexpr unsigned plain_changes = 3;
constexpr unsigned careful_object_changes = 300;

Offset extent_of(const Object& object) {
  return static_cast<Offset>(std::min<Wide>(object.size.high(), far));
}

}  // namespace

Memory Store::start(const Memory& initial) {
  initial.for_each([&](ObjectId id, const Shared<Object>& object) {
    round_.facts_of(id).sizes = object->size;
    const ir::Object& declared = *round_.names[id].declared;
    if (!declared.is_defined && !declared.is_outside_string) expose(id);
    object->contents.for_each_value([&](const Value& value) { note_held(id, value); });
  });
  Memory memory = initial;
  if (has_threads_) threads_.begin(memory);
  if (round_.plan.is_coarse) shared_ = std::exchange(memory, {});
  return memory;
}

void Store::note_change(ObjectId id) {
  if (id >= changes_.size()) changes_.resize(round_.names.size());
  changes_[id] = {++clock_, changes_[id].count + 1};
}

bool Store::holds_what_is_stored(ObjectId id) {
  const VolatileReads mode = round_.source.volatile_reads;
  const ObjectId family = round_.names[id].family;
  round_.accesses.note(Names::world);
  round_.findings.reads_volatile |= round_.names[id].declared->is_defined;
  if (mode == VolatileReads::any || (mode == VolatileReads::automatic && !has_threads_) ||
      !round_.names[id].declared->is_defined || round_.facts_of(id).is_exposed ||
      distrusted_.contains(family))
    return false;
  if (trusted_.insert(family).second && !round_.names[id].declared->name.empty())
    round_.findings.trusts_volatile = true;
  return true;
}

bool Store::advance() {
  if (!has_threads_) return false;
  const bool goes_on = threads_.advance(round_);
  // Which threads access an object is only known in the end.
  const auto is_lonely = [&](ObjectId id) {
    return round_.source.volatile_reads == VolatileReads::automatic && !threads_.has_two_accessors(id) &&
           distrusted_.insert(id).second;
  };
  if (goes_on || std::ranges::count_if(trusted_, is_lonely) == 0) return goes_on;
  threads_.note_news();
  threads_.advance(round_);
  return true;
}

void Store::note_held(ObjectId holder, const Value& value) {
  if (!value.is_address()) return;
  const ObjectId family = round_.names[holder].family;
  value.for_each_target([&](ObjectId target, const Ints&) {
    if (target == device) return;
    // The copy of an address that another thread stores cannot be corrected when the object ends.
    if (has_threads_ && !round_.names[target].is_fixed() && round_.names[target].is_live_object())
      threads_.note_accessor(thread, target);
    std::vector<ObjectId>& holders = round_.facts_of(target).holders;
    if (contains(holders, family)) return;
    insert(holders, family);
    round_.facts_of(holder).held.push_back(round_.names[target].family);
    if (round_.names[holder].is_fixed() || threads_.has_escaped(holder)) note_escape(target);
    if (!round_.facts_of(holder).is_exposed) return;
    expose(target);
    ++round_.version;
    note_change(Names::world);
  });
}

void Store::note_escape(ObjectId id) {
  for (std::vector<ObjectId> pending{id}; has_threads_ && !pending.empty();) {
    const ObjectId next = pending.back();
    pending.pop_back();
    if (round_.names[next].declared != nullptr && threads_.note_escape(next))
      std::ranges::copy(round_.facts_of(next).held, std::back_inserter(pending));
  }
}

void Store::expose(const Value& address) {
  address.for_each_target([&](ObjectId target, const Ints&) { expose(target); });
}

// Whatever an exposed object holds can be loaded through an unknown pointer, so it is exposed too.
void Store::expose(ObjectId id) {
  if (id == device || round_.facts_of(id).is_exposed) return;
  for (std::vector<ObjectId> pending{id}; !pending.empty();) {
    const ObjectId family = round_.names[pending.back()].family;
    pending.pop_back();
    ObjectFacts& facts = round_.facts_of(family);
    if (std::exchange(facts.is_exposed, true)) continue;
    exposed_.push_back(family);
    pending.insert(pending.end(), facts.held.begin(), facts.held.end());
    note_escape(family);
  }
  ++round_.version;
  note_change(Names::world);
  threads_.note_news();
}

const std::vector<ObjectId>& Store::exposed() {
  round_.accesses.note(Names::world);
  return exposed_;
}

void Store::write_shared(ObjectId id, Runs runs, Grain grain) {
  const unsigned count = id < changes_.size() ? changes_[id].count : 0;
  const Widening widening{.patience = count > careful_object_changes ? 0 : plain_changes,
                          .keeps_shape = count > careful_object_changes};
  Object& object = edit(shared_.place(id));
  const bool has_grown = object.contents.overlay(std::move(runs), grain, round_.machine, &widening);
  if (std::exchange(object.is_terminated, false) || has_grown) note_change(id);
}

void Store::overwrite(State& state, ObjectId id, Runs runs, std::optional<Grain> grain) {
  round_.note_write(id, runs.front().start, runs.back().end);
  if (round_.plan.is_coarse) return write_shared(id, std::move(runs), grain.value_or(Grain{0, far}));
  if (round_.names[id].role == Name::Role::outer) written_twins_.insert(id);
  if (has_threads_) threads_.disturb(thread, id, runs.front().start, runs.back().end, state, round_);
  const Runs published = has_threads_ ? runs : Runs();
  const auto mask = [&] {
    return unsigned_bits(state.memory[id]->contents.read(Ints::point(0), 1, round_.machine), 1);
  };
  const Ints before = is_mask(id) ? mask() : Ints();
  if (const Object& old = *state.memory[id]; grain || old.is_many) {
    // An object that does not change stays shared.
    Contents contents = old.contents;
    if (contents.overlay(std::move(runs), grain.value_or(Grain{0, far}), round_.machine) ||
        old.is_terminated) {
      Object& object = edit(state.memory.place(id));
      object.contents = std::move(contents);
      object.is_terminated = object.is_forgotten = false;
    }
  } else {
    Object& object = edit(state.memory.place(id));
    object.contents.replace(std::move(runs), round_.machine);
    object.is_terminated = object.is_forgotten = false;
  }
  if (!has_threads_) return;
  if (is_mask(id)) threads_.change_mask(thread, before, mask(), state, round_);
  threads_.publish(thread, id, published, state, round_);
}

void Store::write(State& state, ObjectId id, Runs runs, std::optional<Grain> grain) {
  if (runs.empty()) return;
  ObjectFacts& facts = round_.facts_of(id);
  facts.is_written = true;
  const auto note = [&](const Value& value) {
    note_held(id, value);
    facts.may_get_unset = facts.may_get_unset || value.has(Value::unset);
  };
  for (const Run& run : runs) run.pattern ? run.pattern->contents.for_each_value(note) : note(run.value);
  overwrite(state, id, std::move(runs), grain);
}

void Store::write_cell(State& state, ObjectId id, Offset offset, Offset bytes, const Value& value) {
  if (has_threads_ || round_.plan.is_coarse || state.memory[id]->is_many)
    return write(state, id, {Run{value, offset, offset + bytes, bytes}}, std::nullopt);
  round_.facts_of(id).is_written = true;
  round_.note_write(id, offset, offset + bytes);
  note_held(id, value);
  if (const Shared<Object>& old = state.memory[id]; !old->is_terminated) {
    const Value* cell = old->contents.cell_at(offset, bytes);
    if (cell != nullptr && *cell == value) return;
  }
  Object& object = edit(state.memory.place(id));
  object.contents.write(offset, bytes, value, round_.machine);
  object.is_terminated = object.is_forgotten = false;
}

void Store::forget(State& state, ObjectId id, OriginId origin, bool may_unset) {
  const Name& name = round_.names[id];
  const Object* object =
      name.is_live_object() && !name.declared->is_constant && !is_mask(id) ? inspect(state, id) : nullptr;
  if (object == nullptr) return;
  round_.writes.note(id);
  if (has_threads_) {
    threads_.note_access({.origin = origin, .thread = thread, .is_write = true},
                         Value::address(id, Ints::point(0)), far, state, round_);
  }
  if (round_.plan.is_coarse && id < changes_.size() && changes_[id].is_forgotten &&
      (!may_unset || changes_[id].is_unset))
    return;
  // An unknown pointer is all that is left of those that it held.
  for (std::size_t at = 0; at < round_.facts_of(id).held.size(); ++at) expose(round_.facts_of(id).held[at]);
  round_.facts_of(id).may_get_unset |= may_unset;
  if (object->is_forgotten && !has_threads_ && !may_unset && !object->is_many) return;
  Runs runs;
  object->contents.for_each_run(
      [&](const Run& run) {
        append(runs, {any_byte(origin).with(may_unset || may_be_unset(run) ? Value::unset : 0), run.start,
                      std::min(run.end, extent_of(*object))});
        ++round_.machine.steps;
      },
      0, extent_of(*object));
  if (runs.empty()) return;
  overwrite(state, id, std::move(runs), std::nullopt);
  if (!round_.plan.is_coarse) {
    edit(state.memory.place(id)).is_forgotten = true;
  } else if (id < changes_.size()) {
    changes_[id].is_forgotten = true;
    changes_[id].is_unset = may_unset;
  }
}

void Store::forget_exposed(State& state, OriginId origin, bool may_unset) {
  round_.findings.has_wild_write = true;
  if (!round_.plan.is_coarse) return forget_each_exposed(state, origin, may_unset);
  // One memory stands for all times, so once in each sweep is as good as at each write.
  wild_write_ = {wild_write_ ? wild_write_->origin : origin,
                 may_unset || (wild_write_ && wild_write_->may_unset)};
}

void Store::apply_wild_writes() {
  State none;
  if (wild_write_) forget_each_exposed(none, wild_write_->origin, wild_write_->may_unset);
}

void Store::forget_each_exposed(State& state, OriginId origin, bool may_unset) {
  for (std::size_t at = 0; at < exposed().size(); ++at) {
    for (const ObjectId id : round_.names.members(exposed_[at])) forget(state, id, origin, may_unset);
  }
  round_.machine.steps += exposed_.size() / 2;
}

void Store::forget_all(State& state, OriginId origin) {
  // A call that is taken from the cache may meet objects that do not exist now.
  round_.accesses.note(Names::everything);
  for (ObjectId id = 0; id < round_.names.size(); ++id) {
    forget(state, id, origin);
    if (round_.names[id].is_live_object() && !round_.names[id].declared->is_constant)
      round_.facts_of(id).is_written = true;
  }
  round_.machine.steps += round_.names.size() / 2;
}

void Store::hand_over(State& state, const std::set<ObjectId>& read, const Reach& reach, OriginId origin) {
  if (!has_threads_) return;
  // It may give back a mutex before it does anything else.
  for (const ObjectId family : reach.written) threads_.lose_mutexes(thread, family, 0, far, state, round_);
  for (const ObjectId family : reach.writes_exposed ? std::span(exposed()) : std::span<const ObjectId>())
    threads_.lose_mutexes(thread, family, 0, far, state, round_);
  for (const ObjectId id : read)
    threads_.note_access({.origin = origin, .thread = thread}, Value::address(id, Ints::point(0)), far, state,
                         round_);
}

void Store::forget_mask(State& state) {
  if (has_threads_) threads_.leave_sections(thread, state, round_);
  if (!has_threads_ || round_.source.interrupt_mask == ir::none) return;
  const ObjectId mask = Names::of_object(round_.source.interrupt_mask);
  inspect(state, mask);
  write(state, mask, {Run{Value::of(Ints::point(0)), 0, 1}}, Grain{});
}

void Store::create(State& state, ObjectId id, const Ints& size) {
  Ints& sizes = round_.facts_of(id).sizes;
  sizes = join(sizes, size);
  round_.writes.note(id);
  const bool is_new = inspect(state, id) == nullptr;
  Shared<Object> object = new Object();
  object->size = size;
  object->contents = Contents::filled(
      round_.names[id].declared->is_defined ? Value::uninitialized() : any_byte(0), extent_of(*object));
  if (round_.plan.is_coarse) {
    object->is_many = true;
    // A long jump skips the ends of scopes.
    object->may_be_gone = round_.subject.library.has_resume() && !round_.names[id].is_heap();
    const Widening widening;
    if (absorb(shared_.place(id), object, round_.machine,
               last_change(id) == 0 || changes_[id].count <= plain_changes ? nullptr : &widening))
      note_change(id);
    if (is_new && round_.facts_of(id).is_exposed) note_change(Names::world);
    if (is_new) note_change(Names::everything);
    return;
  }
  // A call that wrote through an unknown pointer has not seen this name.
  if (named_.insert(id).second && round_.facts_of(id).is_exposed) ++round_.version;
  if (has_threads_) threads_.publish_life(thread, id, *object, false, round_);
  if (!is_new && !is_followed(id)) {
    object->is_many = true;
    object->absorb(*state.memory[id], round_.machine, nullptr);
  }
  state.memory.place(id) = std::move(object);
}

void Store::fold(State& state, ObjectId id, ObjectId summary) {
  inspect(state, summary);
  if (inspect(state, id) == nullptr) return;
  round_.writes.note(id);
  round_.writes.note(summary);
  if (named_.insert(summary).second && round_.facts_of(id).is_exposed) ++round_.version;
  const Shared<Object> folded = std::exchange(state.memory.place(id), nullptr);
  if (has_threads_) threads_.publish_life(thread, id, *folded, false, round_);
  Shared<Object>& all = state.memory.place(summary);
  const bool is_terminated = folded->ends_in_zero(round_.machine) && (!all || all->is_terminated);
  absorb(all, folded, round_.machine, nullptr);
  if (all->is_many && all->is_terminated == is_terminated) return;
  edit(all).is_many = true;
  all->is_terminated = is_terminated;
}

void Store::end(State& state, ObjectId id, bool is_certain) {
  const Object* object = inspect(state, id);
  if (object == nullptr) return;
  round_.writes.note(id);
  if (round_.plan.is_coarse) {
    if (!std::exchange(edit(shared_.place(id)).may_be_gone, true)) note_change(id);
    return;
  }
  if (has_threads_) threads_.publish_life(thread, id, *object, true, round_);
  if (!is_followed(id)) {
    edit(state.memory.place(id)).may_be_gone = true;
  } else if (is_certain) {
    state.memory.place(id) = nullptr;
  }
}

void Store::redirect(State& state, const Fates& fates) {
  if (fates.empty() || round_.plan.is_coarse) return;
  const auto changed = [&](const Value& pointer) { return fates.applied_to(pointer, round_.names); };
  for (Value& slot : state.slots) {
    if (std::optional<Value> now = slot.is_address() ? changed(slot) : std::nullopt) slot = *std::move(now);
  }
  VarSet holders;
  for (const Fates::Fate& fate : fates.list()) unite(holders, round_.facts_of(fate.object).holders);
  for (const ObjectId family : holders) {
    for (const ObjectId id : round_.names.members(family)) {
      if (!state.memory[id]) continue;
      round_.machine.steps += 4;
      if (Contents contents = state.memory[id]->contents; contents.transform(changed))
        edit(state.memory.place(id)).contents = std::move(contents);
    }
  }
}

}  // namespace stratify::values
