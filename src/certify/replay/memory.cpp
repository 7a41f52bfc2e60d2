#include "certify/replay/memory.h"

#include "certify/replay/evaluator.h"

namespace stratify::certify::replay {
namespace {

using Storage = ir::Object::Storage;

Interval size_of(const ir::Object& object) {
  return object.size ? Interval::point(*object.size)
                     : Interval{object.is_outside_string ? 1 : 0, std::nullopt};
}

Contents initial_contents(World& world, const ir::Object& object) {
  if (!object.is_defined || (!object.initial.empty() &&
                             object.initial.back().offset + object.initial.back().bytes > Contents::extent))
    return world.filled(Value());
  Contents contents = world.filled(Value::of(0));
  State nowhere{{}, Memory(world)};
  const Frame outside;
  for (const ir::InitialValue& initial : object.initial) {
    if (initial.value.op() == ir::Op::any) {
      for (std::uint32_t part = 0; part < initial.bytes; ++part) contents.write(initial.offset + part, 1, {});
      continue;
    }
    const Value value = Evaluator(world, outside, nowhere).value(initial.value);
    contents.write(initial.offset, initial.bytes, as_cell(world, value, initial.value.type(), initial.bytes));
  }
  world.work += object.initial.size();
  return contents;
}

}  // namespace

const std::shared_ptr<Object>& Memory::shared(InstanceId id) const {
  if (id < objects_.size() && objects_[id]) return objects_[id];
  Instance& instance = (*world_)[id];
  if (!world_->is_stored_as(id, Storage::fixed)) return instance.initial;
  const ir::Object& declared = *world_->declared(id);
  const bool is_forgotten = world_->is_in(id, forgotten_);
  std::shared_ptr<Object>& object = is_forgotten ? instance.unknown[may_be_unset_ ? 1 : 0] : instance.initial;
  if (!object) {
    object = std::make_shared<Object>(
        Object{size_of(declared), is_forgotten ? world_->filled({.may_be_unset = may_be_unset_})
                                               : initial_contents(*world_, declared)});
  }
  return object;
}

std::shared_ptr<Object>& Memory::slot(InstanceId id) {
  if (id >= objects_.size()) objects_.resize(id + 1);
  return objects_[id];
}

Object& Memory::writable(InstanceId id) {
  if (slot(id).use_count() != 1) {
    objects_[id] = std::make_shared<Object>(*find(id));
    world_->work += 4 + objects_[id]->contents.pages() / 8;
  }
  return *objects_[id];
}

void Memory::create(InstanceId id, const Interval& size) {
  Object object{size, world_->filled(Value::unset())};
  if (const Object* older = (*world_)[id].is_many ? find(id) : nullptr) {
    object.size = join(size, older->size);
    object.may_be_dead = older->may_be_dead;
  }
  slot(id) = std::make_shared<Object>(std::move(object));
}

void Memory::remove(InstanceId id) {
  slot(id).reset();
  if (!(*world_)[id].was_stored) return;
  world_->work += objects_.size() / 8;
  for (InstanceId holder = 0; holder < objects_.size(); ++holder) {
    if (objects_[holder] && objects_[holder]->contents.points_to(id, world_->work))
      writable(holder).contents.drop_addresses(id, world_->work);
  }
}

void Memory::release(InstanceId id, bool is_certain) {
  Object& object = writable(id);
  object.may_be_dead = true;
  if (!is_certain) return;
  object.may_be_alive = false;
  object.contents = world_->filled(Value::unset());
}

void Memory::release_any() {
  for (InstanceId id = 0; id < objects_.size(); ++id, ++world_->work) {
    if (objects_[id] && world_->is_stored_as(id, Storage::heap)) release(id, false);
  }
}

void Memory::forget(InstanceId id, bool may_unset) {
  may_unset = may_unset || find(id)->contents.may_be_unset(world_->work);
  writable(id).contents = world_->filled({.may_be_unset = may_unset});
}

void Memory::forget(Scope scope, bool may_unset) {
  for (InstanceId id = 0; id < objects_.size(); ++id, ++world_->work) {
    if (objects_[id] && world_->is_in(id, scope)) forget(id, may_unset);
  }
  forgotten_ = std::max(forgotten_, scope);
  may_be_unset_ = may_be_unset_ || may_unset;
}

bool Memory::absorb_object(InstanceId id, const std::shared_ptr<Object>& theirs, const Merging& merging) {
  const std::shared_ptr<Object> mine = shared(id);
  if (mine == theirs) return false;
  // No address leads to an object of the heap that a state lacks, but a local can still be named there.
  const bool is_named = world_->is_stored_as(id, Storage::automatic);
  if (!mine || !theirs) {
    const bool has_grown = !mine || (is_named && !mine->may_be_dead);
    if (!mine) slot(id) = theirs;
    if (is_named && has_grown) {
      forget(id, true);
      writable(id).may_be_dead = true;
    }
    return has_grown;
  }
  Object both = mine->may_be_alive ? *mine : *theirs;
  bool has_grown = mine->may_be_alive && theirs->may_be_alive &&
                   both.contents.absorb(theirs->contents, merging, world_->work);
  both.size = join(mine->size, theirs->size);
  if (merging.widens) both.size = meet(widen(mine->size, both.size), {0, std::nullopt});
  both.may_be_alive = mine->may_be_alive || theirs->may_be_alive;
  both.may_be_dead = mine->may_be_dead || theirs->may_be_dead;
  has_grown = has_grown || both.size != mine->size || both.may_be_alive != mine->may_be_alive ||
              both.may_be_dead != mine->may_be_dead;
  if (has_grown) slot(id) = std::make_shared<Object>(std::move(both));
  world_->work += 4;
  return has_grown;
}

bool Memory::absorb(const Memory& other, const Merging& merging) {
  bool has_grown = other.forgotten_ > forgotten_ || (other.may_be_unset_ && !may_be_unset_);
  const auto has = [](const Memory& memory, InstanceId id) {
    return id < memory.size() && memory.objects_[id];
  };
  for (InstanceId id = 0; id < std::max(size(), other.size()); ++id) {
    if (has(*this, id) || has(other, id)) has_grown |= absorb_object(id, other.shared(id), merging);
  }
  world_->work += size() / 8;
  forgotten_ = std::max(forgotten_, other.forgotten_);
  may_be_unset_ = may_be_unset_ || other.may_be_unset_;
  return has_grown;
}

}  // namespace stratify::certify::replay
