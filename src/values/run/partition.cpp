#include "values/run/partition.h"

#include "values/run/round.h"

namespace stratify::values {
namespace {

/// How much a difference weighs. One of a higher class outweighs any number of lower ones that can be met.
using Distance = std::uint64_t;
constexpr Distance of_number = 1;
constexpr Distance of_tag_in_memory = Distance{1} << 20;
constexpr Distance of_tag = Distance{1} << 26;
constexpr Distance of_result = Distance{1} << 28;
constexpr Distance of_callee = Distance{1} << 40;
/// A callback and its data must not be mixed with another pair, so they get this much room beyond any width.
constexpr std::size_t spare_for_callees = 3;

bool have_other_callees(const State& a, const State& b, const Uses& uses) {
  for (Slot slot = 0; slot < uses.size(); ++slot) {
    const Value& own = a.slots[slot];
    const Value& theirs = b.slots[slot];
    if (uses[slot].is_callee && own.target_count() != 0 && theirs.target_count() != 0 &&
        !own.has(Value::unknown) && !theirs.has(Value::unknown) && meet(own, theirs).target_count() == 0)
      return true;
  }
  return false;
}

Distance distance(const Value& a, const Value& b, Distance of_tags, bool is_result) {
  if (a.is_integer() && b.is_integer()) {
    if (a.ints() == b.ints() || !meet(a.ints(), b.ints()).is_empty()) return 0;
    const bool is_tag =
        is_result ? a.has(Value::literal) || b.has(Value::literal) || a.ints().is(0) || b.ints().is(0)
                  : a.has(Value::literal) && b.has(Value::literal);
    return is_tag ? of_tags : of_number;
  }
  if (!a.is_address() && !b.is_address()) return 0;
  const auto may_be_null = [](const Value& side) {
    return side.is_integer() ? side.ints().contains(0) : side.has(Value::null | Value::stray);
  };
  if (a.kind() == Value::Kind::nothing || b.kind() == Value::Kind::nothing ||
      (may_be_null(a) && may_be_null(b)) || (a.has(Value::unknown) && b.has(Value::unknown)))
    return 0;
  Distance result = of_tags;
  a.for_each_target([&](ObjectId object, const Ints& offsets) {
    const Ints* other = b.offsets_in(object);
    if (other == nullptr) return;
    const bool are_tags = is_result || (a.has(Value::literal) && b.has(Value::literal));
    result = std::min(result, !meet(offsets, *other).is_empty() ? 0 : are_tags ? of_tags : of_number);
  });
  return result;
}

/// Stops counting at `enough`.
Distance distance(const State& a, const State& b, const Uses& uses, Distance enough, Machine& machine) {
  Distance total = have_other_callees(a, b, uses) ? of_callee : 0;
  for (Slot slot = 0; slot < uses.size(); ++slot) {
    if (uses[slot].bytes != 0)
      total += distance(a.slots[slot], b.slots[slot], uses[slot].is_result ? of_result : of_tag,
                        uses[slot].is_result);
  }
  machine.steps += 1 + uses.size() / 8;
  if (total >= enough) return total;
  a.memory.compare(b.memory, [&](ObjectId, const Object* own, const Shared<Object>& theirs) {
    if (own == nullptr) return true;
    ++machine.steps;
    if (own->size != theirs->size && meet(own->size, theirs->size).is_empty()) total += of_tag_in_memory;
    unsigned compared = 0;
    return own->contents.compare(theirs->contents, [&](const Run& x, const Run& y) {
      machine.steps += ++compared % 4 == 0 ? 1 : 0;
      // Bytes that were cleared are a zero of any width.
      const bool are_alike = x.width == y.width || (x.width < y.width ? x : y).value.ints().is(0);
      if (are_alike) total += distance(x.value, y.value, of_tag_in_memory, false);
      return total < enough;
    });
  });
  return total;
}

}  // namespace

Partition::Choice Partition::choose(std::span<State> states, const State& added, const Uses& uses,
                                    Machine& machine) const {
  const auto is_other = [&](const State& state) { return have_other_callees(state, added, uses); };
  if (states.size() < width + spare_for_callees && std::ranges::all_of(states, is_other)) return {};
  const bool has_room = states.size() < width;
  if (!has_room && states.size() == 1) return {states.data(), true};
  const Distance apart = reason == Reason::tags ? of_tag_in_memory : of_number;
  Distance least = has_room ? apart : UINT64_MAX;
  State* nearest = nullptr;
  for (auto state = states.rbegin(); state != states.rend() && least != 0; ++state) {
    if (const Distance own = distance(*state, added, uses, least, machine); own < least) {
      least = own;
      nearest = &*state;
    }
  }
  return {nearest, nearest != nullptr && least >= apart};
}

bool Partition::add(States& states, State&& added, const Uses& uses, Round& round) const {
  Machine& machine = round.machine;
  const Choice choice = choose(std::span(states.data(), states.size()), added, uses, machine);
  if (choice.is_forced && states.size() > 1) {
    // Those that came first may be closer to each other. Alike states tend to arrive in a row.
    Distance least = distance(*choice.partner, added, uses, UINT64_MAX, machine);
    std::size_t closest = 0;
    for (std::size_t index = 1; index < states.size() && least >= of_tag_in_memory; ++index) {
      const Distance own = distance(states[index - 1], states[index], uses, least, machine);
      if (own / of_tag_in_memory >= least / of_tag_in_memory) continue;
      least = own;
      closest = index;
    }
    if (closest != 0) {
      states[closest - 1].absorb(states[closest], uses, round);
      states.erase(states.begin() + static_cast<std::ptrdiff_t>(closest));
      states.push_back(std::move(added));
      return true;
    }
  }
  if (choice.partner == nullptr) {
    states.push_back(std::move(added));
  } else {
    choice.partner->absorb(added, uses, round);
  }
  return choice.is_forced;
}

}  // namespace stratify::values
