#include "values/run/accesses.h"

namespace stratify::values {

void Lives::retire(ObjectId id, ObjectId summary) {
  store_.fold(state_, id, summary);
  Fates fates;
  fates.append({.object = id, .heir = summary});
  store_.redirect(state_, fates);
  if (round_.names[id].is_heap()) state_.fates.append(fates);
}

bool Lives::allocate(const ir::Allocate& allocate) {
  const Ints size = evaluator_.number(operand(0)).clipped(0, Ints::infinity);
  if (size.is_empty()) return false;
  Names& names = round_.names;
  ObjectId id = 0;
  if (round_.source.objects[allocate.object].storage == ir::Object::Storage::heap) {
    ++round_.allocations;
    // The first name that is free, as in Balakrishnan and Reps's recency abstraction with more than one.
    const ObjectId family = names.heap_family(allocate.object, call_.context_id);
    id = names.member(family, Name::Role::single, 0);
    const bool keeps_instances = store_.is_followed(id);
    for (unsigned number = 1;
         keeps_instances && number < round_.plan.heap_instances && object_at(id) != nullptr; ++number)
      id = names.member(family, Name::Role::single, number);
    if (keeps_instances && object_at(id) != nullptr) {
      round_.findings.summarised.insert(call_.code.function);
      retire(id, names.member(family, Name::Role::older, 0));
    }
  } else {
    id = evaluator_.object_of(allocate.object);
    // What `alloca` gave before stays.
    if (store_.is_followed(id) && allocate.target != ir::none && object_at(id) != nullptr)
      retire(id, names.member(names[id].family, Name::Role::older, call_.depth));
  }
  store_.create(state_, id, size);
  return allocate.target == ir::none || assign(Value::address(id, Ints::point(0)));
}

std::vector<ObjectId> Lives::names_of(ir::ObjectId local) {
  const ObjectId id = evaluator_.object_of(local);
  const ObjectId family = round_.names[id].family;
  const auto is_older = [&](ObjectId member) { return round_.names[member].role == Name::Role::older; };
  if (std::ranges::none_of(round_.names.members(family), is_older)) return {id};
  return {id, round_.names.member(family, Name::Role::older, call_.depth)};
}

void Lives::end(ir::ObjectId local) {
  for (const ObjectId id : names_of(local)) {
    if (!round_.plan.is_coarse && !state_.memory[id]) continue;
    store_.end(state_, id, true);
    if (!store_.is_followed(id)) continue;
    const auto points_there = [&](const Value& slot) { return slot.offsets_in(id) != nullptr; };
    if (round_.facts_of(id).holders.empty() && std::ranges::none_of(state_.slots, points_there)) continue;
    Fates fates;
    fates.append({.object = id, .may_end = true});
    store_.redirect(state_, fates);
  }
}

bool Lives::free(const ir::Free& free) {
  const Value pointer = evaluator_.value(operand(0));
  const bool may_spare = pointer.has(Value::null | Value::unknown);
  bool may_fail = pointer.has(Value::stray | Value::unknown | Value::invalid);
  std::vector<ObjectId> freed;
  pointer.for_each_target([&](ObjectId id, const Ints& offsets) {
    const Object* object = round_.names[id].is_heap() ? object_at(id) : nullptr;
    const bool is_awaited =
        round_.names[id].is_heap() && round_.names[id].is_live_object() && !is_missing(id);
    may_fail |= object != nullptr ? object->may_be_gone || !offsets.is(0) : !is_awaited;
    if (object != nullptr && offsets.contains(0)) freed.push_back(id);
  });
  judge(free.lifetime, may_spare || !freed.empty(), may_fail);
  if (!may_spare && freed.empty()) return false;
  const bool is_certain = !may_spare && freed.size() == 1 && !object_at(freed[0])->is_many;
  for (const ObjectId family : pointer.has(Value::unknown) ? store_.exposed() : std::vector<ObjectId>()) {
    if (round_.names[family].is_heap())
      std::ranges::copy(round_.names.members(family), std::back_inserter(freed));
  }
  Fates fates;
  for (const ObjectId id : freed) {
    if (object_at(id) == nullptr) continue;
    store_.end(state_, id, is_certain);
    if (store_.is_followed(id)) fates.append({.object = id, .may_stay = !is_certain, .may_end = true});
  }
  store_.redirect(state_, fates);
  state_.fates.append(fates);
  return true;
}

}  // namespace stratify::values
