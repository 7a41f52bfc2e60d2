#include "memory/encode/strings.h"

#include "memory/arithmetic.h"
#include "memory/facts/initial.h"

namespace stratify::memory {
namespace {

/// The most places in a constant object from which lengths are worked out one by one.
constexpr std::int64_t max_starts = 512;

Strings::Length unknown_length() { return {number(0), number(0), number(0)}; }

}  // namespace

Strings::Strings(const Encoding& encoding) : in_(encoding), ghosts_(encoding.layouts.size()) {
  for (Label label = first_region; label < ghosts_.size(); ++label) {
    if (!in_.layouts[label].tracks_terminator || in_.points_to.is_frozen(label)) continue;
    const ir::Variable model{.owner = in_.lifetimes[label].owner};
    if (in_.lifetimes[label].is_unique) {
      ghosts_[label] = {in_.draft.add(model, Role::memory), in_.draft.add(model, Role::memory)};
    } else if (in_.program.regions[label].is_older || in_.object(label).is_outside_string) {
      ghosts_[label].all_end_in_zero =
          in_.draft.add({.type = Type::boolean(), .is_label = true}, Role::memory);
    }
  }
}

void Strings::initialize(Label label) const {
  const Region& region = in_.program.regions[label];
  if (ghosts_[label].all_end_in_zero != none) in_.out.assign(ghosts_[label].all_end_in_zero, number(1));
  if (ghosts_[label].latest == none) return;
  if (region.older != none) {
    // As if an instance before the first had ended in zero.
    forget(label);
    const Expr size =
        in_.values.size_variable(label) == none ? *in_.values.address_of(label).size : number(0);
    in_.out.assign(ghosts_[label].furthest, size - number(1));
  }
  if (region.procedure != none) return;
  const ir::Object& object = in_.object(label);
  const std::int64_t first = initial_terminator(in_.program, object, 0).value_or(-1);
  const auto last = static_cast<std::int64_t>(std::max<std::uint64_t>(object.size.value_or(1), 1) - 1);
  in_.out.assign(ghosts_[label].latest, number(first));
  in_.out.assign(ghosts_[label].furthest,
                 number(initial_terminator(in_.program, object, last).value_or(first)));
}

void Strings::retire(Label newest) const {
  const VarId flag = ghosts_[in_.program.regions[newest].older].all_end_in_zero;
  if (flag == none) return;
  const VarId furthest = ghosts_[newest].furthest;
  const Expr last = *in_.values.address_of(newest).size - number(1);
  const Expr ends_in_zero = furthest == none ? number(0) : same(in_.use(furthest), last);
  in_.out.assign(flag, ir::logical_and(in_.use(flag), ends_in_zero));
}

void Strings::forget(Label label) const {
  if (ghosts_[label].all_end_in_zero != none) in_.out.assign(ghosts_[label].all_end_in_zero, number(0));
  if (ghosts_[label].latest == none) return;
  in_.out.assign(ghosts_[label].latest, number(-1));
  in_.out.assign(ghosts_[label].furthest, number(-1));
}

/// A range is written. If `has_zero` holds, the bytes at `first` and `last` are then zero.
void Strings::update(const Place& place, const Expr& bytes, const Expr& has_zero, const Expr& first,
                     const Expr& last) const {
  const Ghosts& ghosts = ghosts_[place.target.label];
  if (ghosts.all_end_in_zero != none) {
    const Expr ends_in_zero = ir::logical_and(has_zero, same(last + number(1), place.offset + bytes));
    const Expr spares_end = ir::logical_or(
        ir::logical_not(place.guard), ir::logical_or(ends_in_zero, below(place.offset + bytes, place.size)));
    in_.out.assign(ghosts.all_end_in_zero, ir::logical_and(in_.use(ghosts.all_end_in_zero), spares_end));
  }
  if (ghosts.latest == none) return;
  const auto survivor = [&](const Expr& position) {
    const Expr is_hit = bytes.is_constant(1) ? same(position, place.offset)
                                             : ir::logical_and(at_most(place.offset, position),
                                                               below(position, place.offset + bytes));
    return ir::select(is_hit, number(-1), position);
  };
  const Expr latest = in_.use(ghosts.latest);
  const Expr furthest = in_.use(ghosts.furthest);
  const Expr further = ir::select(at_most(place.offset + bytes, furthest), furthest, gathered(last));
  in_.out.assign_together(
      {{ghosts.latest,
        ir::select(place.guard, ir::select(has_zero, gathered(first), survivor(latest)), latest)},
       {ghosts.furthest,
        ir::select(place.guard, ir::select(has_zero, further, survivor(furthest)), furthest)}});
}

void Strings::write(const Place& place, const Expr& bytes, const std::optional<Expr>& byte) const {
  if (!in_.layouts[place.target.label].tracks_terminator) return;
  const Expr has_zero =
      byte ? ir::logical_and(ir::equal(*byte, number(0)), below(number(0), bytes)) : number(0);
  update(place, bytes, has_zero, place.offset, place.offset + bytes - number(1));
}

void Strings::copy(const Place& place, const Value& source, const Expr& bytes) const {
  if (!in_.layouts[place.target.label].tracks_terminator) return;
  const Length length = measure(source);
  const Expr position = in_.out.hold(length.high);
  const Expr end = place.offset + position;
  update(place, bytes, ir::logical_and(length.is_terminated, below(position, bytes)), end, end);
}

Expr Strings::is_terminator(const Value& pointer) const {
  const std::vector<Place> places = places_of(in_.program, pointer);
  Expr result = number(0);
  if (in_.are_too_many(places.size())) return result;
  for (const Place& place : places) {
    const Label label = place.target.label;
    Expr is_zero = number(0);
    if (ghosts_[label].latest != none) {
      is_zero = ir::logical_or(same(place.offset, in_.use(ghosts_[label].latest)),
                               same(place.offset, in_.use(ghosts_[label].furthest)));
    } else if (ghosts_[label].all_end_in_zero != none) {
      is_zero = ir::logical_and(in_.use(ghosts_[label].all_end_in_zero),
                                same(place.offset + number(1), place.size));
    } else if (in_.object(label).is_outside_string && in_.points_to.is_frozen(label)) {
      is_zero = same(place.offset + number(1), place.size);
    } else if (in_.layouts[label].tracks_terminator && in_.points_to.is_frozen(label)) {
      const std::int64_t start = std::max<std::int64_t>(place.target.offsets.low(), 0);
      if (const auto end = initial_terminator(in_.program, in_.object(label), start))
        is_zero = same(place.offset, number(*end));
    }
    result = ir::logical_or(result, ir::logical_and(place.guard, is_zero));
  }
  return result;
}

Strings::Length Strings::measure_frozen(const Place& place) const {
  const ir::Object& object = in_.object(place.target.label);
  if (object.is_outside_string) {
    const Expr length = gathered(place.size - place.offset - number(1));
    return {below(place.offset, place.size), length, length};
  }
  const Strided starts = in_.points_to.span_of(place.target, 1).offsets;
  if (starts.is_empty()) return unknown_length();
  const std::optional<std::int64_t> end = initial_terminator(in_.program, object, starts.low());
  if (!end) return unknown_length();
  if (starts.high() <= *end || starts.count() > max_starts) {
    const Expr length = gathered(number(*end) - place.offset);
    return {at_most(place.offset, number(*end)), length, length};
  }
  Strided lengths;
  for (std::int64_t start = starts.low(); start <= starts.high(); start += starts.stride()) {
    const std::optional<std::int64_t> own_end = initial_terminator(in_.program, object, start);
    if (!own_end) return unknown_length();
    lengths = join(lengths, Strided::point(*own_end - start));
  }
  // The choice says that the terminator lies somewhere in between, not at the upper bound.
  const Expr length = ir::between(number(lengths.low()), number(lengths.high()));
  return {at_most(place.offset, number(starts.high())), number(lengths.low()), length};
}

Strings::Length Strings::measure(const Place& place) const {
  if (in_.points_to.is_frozen(place.target.label)) return measure_frozen(place);
  const Ghosts& ghosts = ghosts_[place.target.label];
  if (ghosts.all_end_in_zero != none) {
    return {ir::logical_and(in_.use(ghosts.all_end_in_zero), below(place.offset, place.size)), number(0),
            gathered(place.size - place.offset - number(1))};
  }
  if (ghosts.latest == none) return unknown_length();
  const Expr latest = in_.use(ghosts.latest);
  const Expr furthest = in_.use(ghosts.furthest);
  const Expr is_near = at_most(place.offset, latest);
  return {ir::logical_or(is_near, at_most(place.offset, furthest)), number(0),
          ir::select(is_near, gathered(latest - place.offset), gathered(furthest - place.offset))};
}

Strings::Length Strings::measure(const Value& pointer) const {
  const std::vector<Place> places = places_of(in_.program, pointer);
  if (in_.are_too_many(places.size())) {
    // Too many to tell apart, as in a table of messages: bound them all at once if they are constant.
    Strided lengths;
    for (const Place& place : places) {
      const Length length =
          in_.points_to.is_frozen(place.target.label) ? measure_frozen(place) : unknown_length();
      if (!length.is_terminated.is_constant(1) || !length.high.is_integer_constant()) return unknown_length();
      lengths = join(lengths, Strided::of(length.high.value()));
    }
    if (may_go_elsewhere(pointer)) return unknown_length();
    return {number(1), number(lengths.low()), ir::between(number(lengths.low()), number(lengths.high()))};
  }
  std::optional<Length> result;
  if (may_go_elsewhere(pointer)) result = unknown_length();
  for (const Place& place : places) {
    const Length own = measure(place);
    result = !result ? own
                     : Length{ir::select(place.guard, own.is_terminated, result->is_terminated),
                              ir::select(place.guard, own.low, result->low),
                              ir::select(place.guard, own.high, result->high)};
  }
  return result.value_or(unknown_length());
}

void Strings::learn(const Value& pointer, const Expr& length, const Expr& condition) const {
  for (const Place& place : places_of(in_.program, pointer)) {
    const VarId latest = ghosts_[place.target.label].latest;
    if (latest == none) continue;
    in_.out.assign(latest, ir::select(ir::logical_and(place.guard, condition),
                                      gathered(place.offset + length), in_.use(latest)));
  }
}

}  // namespace stratify::memory
