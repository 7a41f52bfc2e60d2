#include "values/run/state.h"

#include <algorithm>

#include "values/relate/joining.h"

namespace stratify::values {

const Fates::Fate* Fates::find(ObjectId object) const {
  const std::span<const Fate> fates = list();
  const auto found = std::ranges::lower_bound(fates, object, {}, &Fate::object);
  return found != fates.end() && found->object == object ? &*found : nullptr;
}

void Fates::append(const Fate& fate) {
  // Once the object is gone, its name belongs to one that the caller does not know.
  const Fate* earlier = find(fate.object);
  if (earlier != nullptr && !earlier->may_stay) return;
  std::vector<Fate>& fates = edit(list_).fates;
  const auto place = std::ranges::lower_bound(fates, fate.object, {}, &Fate::object);
  if (earlier == nullptr) {
    fates.insert(place, fate);
  } else {
    *place = {fate.object, fate.may_stay, place->may_end || fate.may_end, std::min(place->heir, fate.heir)};
  }
}

void Fates::append(const Fates& later) {
  if (empty()) {
    *this = later;
    return;
  }
  for (const Fate& fate : later.list()) append(fate);
}

bool Fates::absorb(const Fates& other) {
  if (list_ == other.list_) return false;
  std::vector<Fate> joined;
  const auto add = [&](Fate fate, const Fate* theirs) {
    const Fate other_fate = theirs != nullptr ? *theirs : Fate{fate.object, true};
    joined.push_back({fate.object, fate.may_stay || other_fate.may_stay, fate.may_end || other_fate.may_end,
                      std::min(fate.heir, other_fate.heir)});
  };
  for (const Fate& fate : list()) add(fate, other.find(fate.object));
  for (const Fate& fate : other.list()) {
    if (find(fate.object) == nullptr) add(fate, nullptr);
  }
  std::ranges::sort(joined, {}, &Fate::object);
  if (std::ranges::equal(joined, list())) return false;
  edit(list_).fates = std::move(joined);
  return true;
}

std::optional<Value> Fates::applied_to(const Value& pointer, const Names& names) const {
  bool is_affected = false;
  pointer.for_each_target(
      [&](ObjectId object, const Ints&) { is_affected = is_affected || find(object) != nullptr; });
  if (!is_affected) return std::nullopt;
  Value added;
  const Value kept = pointer.with_offsets([&](ObjectId object, const Ints& offsets) {
    const Fate* fate = find(object);
    if (fate == nullptr) return offsets;
    const Fate* heirs = fate->heir == ir::none ? nullptr : find(fate->heir);
    if (fate->heir != ir::none) added = join(added, Value::address(fate->heir, offsets));
    if (fate->may_end || (heirs != nullptr && heirs->may_end))
      added = join(added, Value::address(names[object].family, offsets));
    return fate->may_stay ? offsets : Ints();
  });
  return join(kept, added);
}

bool State::absorb(const State& other, const Uses& uses, Round& round, const Widening* widening) {
  Machine& machine = round.machine;
  Hull hull = round.plan.relates ? join_facts(*this, other, uses, round, widening) : Hull();
  bool has_grown = fates.absorb(other.fates) || hull.has_grown;
  for (Slot slot = 0; slot < slots.size(); ++slot) {
    if (uses[slot].bytes != 0)
      has_grown |= values::absorb(slots[slot], other.slots[slot], uses[slot].bytes, widening);
  }
  machine.steps += slots.size() / 4;
  has_grown |= memory.absorb(other.memory, machine, widening);
  // Only the facts on live variables were tried on the other state.
  if (round.plan.relates) facts = has_grown ? std::move(hull.facts) : live_facts(*this, uses, round);
  tight_slots = 0;
  return has_grown;
}

bool State::includes(const State& other, const Uses& uses, Round& round) const {
  Machine& machine = round.machine;
  machine.steps += 1 + slots.size() / 8;
  for (Slot slot = 0; slot < slots.size(); ++slot) {
    if (uses[slot].bytes != 0 && !slots[slot].includes(other.slots[slot])) return false;
  }
  return !Fates(fates).absorb(other.fates) &&
         memory.compare(other.memory,
                        [&](ObjectId id, const Object*, const Shared<Object>& theirs) {
                          Shared<Object> own = memory[id];
                          return !values::absorb(own, theirs, machine, nullptr);
                        }) &&
         facts_hold_in(*this, other, uses, round);
}

}  // namespace stratify::values
