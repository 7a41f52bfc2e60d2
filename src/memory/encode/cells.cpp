#include "memory/encode/cells.h"

#include "memory/arithmetic.h"
#include "memory/encode/representation.h"
#include "memory/facts/initial.h"

namespace stratify::memory {
namespace {

// The *lanes* of a range are the distances from its start to the elements of a cell that it touches.

/// A range with at most this many elements of a cell is written one element at a time.
constexpr std::int64_t max_lanes = 64;

/// Holds if each element that a range touches lies wholly within it.
Expr has_whole_elements(const Strided& lanes, const View& view, const Expr& bytes, const Strided& lengths) {
  if (lanes.low() < 0) return number(0);
  // The range ends inside an element if its length is a lane plus less than the element's size.
  if ((lengths - lanes).clipped(1, view.span.bytes - 1).is_empty()) return number(1);
  if (lanes.is_point()) return at_most(number(lanes.low() + view.span.bytes), bytes);
  return lanes.stride() % view.span.bytes == 0 ? is_multiple(bytes - number(lanes.low()), view.span.bytes)
                                               : number(0);
}

bool goes_by_lane(const Strided& lanes, const View& view, const Strided& lengths) {
  return lengths.is_point() && lanes.count() <= max_lanes && lanes.low() >= 0 &&
         lanes.high() + view.span.bytes <= lengths.low();
}

/// The elements of one cell that a copy writes.
struct Transfer {
  const Cell* cell;
  const Place* place;
  Strided lanes;
};

}  // namespace

Cells::Cells(const Encoding& encoding)
    : in_(encoding), cells_(encoding.layouts.size()), holders_(encoding.layouts.size()) {
  for (Label label = first_region; label < cells_.size(); ++label) {
    for (const View& view : in_.layouts[label].views) cells_[label].emplace_back(in_, label, view);
    for (const Cell& cell : cells_[label]) {
      for (const Target& target : cell.slot().targets) holders_[target.label].push_back(&cell);
    }
  }
}

Datum Cells::load_from(const Place& place, std::int64_t bytes, Type type) const {
  const Label label = place.target.label;
  const Span span = in_.points_to.span_of(place.target, bytes);
  if (in_.points_to.is_frozen(label) && span.offsets.is_point()) {
    const Expr value = initial_value(in_.program, in_.object(label), span.offsets.low(), bytes, type);
    return {in_.values.evaluate(value), number(1)};
  }
  const Cell* best = nullptr;
  for (const Cell& cell : cells_[label]) {
    const Strided& offsets = cell.view().span.offsets;
    if (cell.view().suits(type, bytes) && offsets.includes(span.offsets) &&
        (best == nullptr || offsets.count() < best->view().span.offsets.count()))
      best = &cell;
  }
  if (best == nullptr || span.offsets.is_empty()) {
    return {
        in_.values.arbitrary(type, type.is_pointer() ? in_.points_to.pointers_at(label, span) : Targets()),
        in_.points_to.object(label).may_be_uninitialized ? any_truth() : number(1)};
  }
  Datum datum = best->read(place.offset);
  if (type.is_integer() && type != best->view().type)
    datum.value.main = Expr::convert(datum.value.main, type);
  return datum;
}

Expr Cells::is_initialized(const Value& source) const {
  const bool may_be_unset = std::ranges::any_of(source.targets, [&](const Target& target) {
    return target.label == unknown_label || in_.points_to.object(target.label).may_be_uninitialized;
  });
  return may_be_unset ? any_truth() : number(1);
}

Datum Cells::load(const Value& pointer, std::int64_t bytes, Type type) const {
  const std::vector<Place> places = places_of(in_.program, pointer);
  if (places.empty() || in_.are_too_many(places.size())) {
    Targets targets;
    for (const Target& target : type.is_pointer() ? pointer.targets : Targets())
      targets.merge(in_.points_to.pointers_at(target.label, in_.points_to.span_of(target, bytes)));
    return {in_.values.arbitrary(type, targets), is_initialized(pointer)};
  }
  std::optional<Datum> result;
  if (may_go_elsewhere(pointer))
    result = Datum{in_.values.arbitrary(type, Targets(unknown_label)), is_initialized(pointer)};
  for (const Place& place : places) {
    const Datum datum = load_from(place, bytes, type);
    result = !result ? datum
                     : Datum{choose(place.guard, datum.value, result->value),
                             ir::select(place.guard, datum.is_initialized, result->is_initialized)};
  }
  return *result;
}

void Cells::store(const Place& place, std::int64_t bytes, Type type, const Value& value) const {
  const Span span = in_.points_to.span_of(place.target, bytes);
  for (const Cell& cell : cells_[place.target.label]) {
    const View& view = cell.view();
    if (!may_overlap(view.span, span)) continue;
    if (!is_aligned(view.span, span)) {
      store_across(cell, place, span, type, value);
      continue;
    }
    Datum datum = cell.arbitrary();
    if (view.suits(type, bytes)) {
      datum.value = value;
      if (type.is_integer() && !leq(type.range(), view.type.range()))
        datum.value.main = Expr::convert(value.main, view.type);
    } else if (value.main.is_constant(0)) {
      datum.value = in_.values.zero(view.type);
    } else if (span.offsets.is_point() && !type.is_pointer() && !view.type.is_pointer()) {
      datum.value.main = reinterpreted(in_, value.main, type, view.type);
    }
    cell.write(place.guard, place.offset, span.offsets, datum);
  }
}

/// A store that may cover several elements of a cell, or part of one.
void Cells::store_across(const Cell& cell, const Place& place, const Span& span, Type type,
                         const Value& value) const {
  const View& view = cell.view();
  const Strided lanes = overlaps(view.span, span);
  const Strided length = Strided::point(span.bytes);
  const bool is_zero = value.main.is_constant(0);
  Datum datum = is_zero ? Datum{in_.values.zero(view.type), number(1)} : cell.arbitrary();
  if (goes_by_lane(lanes, view, length)) {
    for (std::int64_t index = 0; index < lanes.count(); ++index) {
      const std::int64_t lane = lanes[index];
      if (type.is_integer() && view.type.is_integer())
        datum.value.main = bytes_within(in_, value.main, span.bytes, lane, view.type);
      cell.write(place.guard, place.offset + number(lane), span.offsets + Strided::point(lane), datum);
    }
  } else if (span.bytes == 1 && in_.lifetimes[cell.label()].is_unique &&
             (is_zero || view.type.is_integer())) {
    cell.write_byte(place.guard, place.offset, value.main);
  } else {
    cell.write_range(place.guard, place.offset, number(span.bytes), datum,
                     has_whole_elements(lanes, view, number(span.bytes), length));
  }
}

void Cells::fill(const Place& place, const Expr& bytes, const Strided& lengths,
                 const std::optional<Expr>& byte) const {
  const Span span = in_.points_to.span_of(place.target, lengths);
  for (const Cell& cell : cells_[place.target.label]) {
    const View& view = cell.view();
    const Strided lanes = overlaps(view.span, span);
    if (lanes.is_empty()) continue;
    Datum datum = cell.arbitrary();
    if (byte && byte->is_constant(0)) {
      datum.value = in_.values.zero(view.type);
    } else if (byte && view.type.is_integer()) {
      const Integer ones = (Integer::power_of_two(8 * view.span.bytes) - 1) / 255;
      datum.value.main =
          Expr::convert(Expr::convert(*byte, Type::integer(8, false)) * Expr::constant(ones), view.type);
    }
    if (!goes_by_lane(lanes, view, lengths) || lanes.count() == view.span.offsets.count()) {
      cell.write_range(place.guard, place.offset, bytes, datum,
                       has_whole_elements(lanes, view, bytes, lengths));
      continue;
    }
    for (std::int64_t index = 0; index < lanes.count(); ++index) {
      const std::int64_t lane = lanes[index];
      cell.write(place.guard, place.offset + number(lane), span.offsets + Strided::point(lane), datum);
    }
  }
}

void Cells::retire(Label newest) const {
  const Expr size = *in_.values.address_of(newest).size;
  for (const Cell& older : cells_[in_.program.regions[newest].older]) {
    const View& view = older.view();
    const Strided& offsets = view.span.offsets;
    Expr offset = number(offsets.low());
    const Expr room = size - offset - number(view.span.bytes);
    if (!offsets.is_point()) {
      const Expr last = floor_quotient(room, offsets.stride());
      const Expr count = number(offsets.count() - 1);
      const Expr index =
          ir::between(number(0), offsets.is_finite() ? ir::select(at_most(count, last), count, last) : last);
      offset = offset + number(offsets.stride()) * index;
    }
    in_.out.when(at_most(number(0), room), [&] {
      older.write(number(1), offset, offsets,
                  load_from({{newest, offsets}, number(1), offset, size}, view.span.bytes, view.type));
    });
  }
}

Datum Cells::load_shifted(Value source, const Expr& shift, const Strided& shifts, const View& view) const {
  source.offset = source.offset + shift;
  source.targets = source.targets.moved(shifts);
  return load(source, view.span.bytes, view.type);
}

Datum Cells::hold(const Datum& datum, Type type) const {
  Datum held{datum.value, in_.out.hold(datum.is_initialized)};
  held.value.main = in_.out.hold(datum.value.main);
  if (!type.is_pointer()) return held;
  held.value.offset = in_.out.hold(gathered(datum.value.offset));
  held.value.is_dead = in_.out.hold(datum.value.is_dead);
  if (held.value.size) held.value.size = in_.out.hold(*datum.value.size);
  return held;
}

void Cells::copy(const std::vector<Place>& places, const Value& source, const Expr& bytes,
                 const Strided& lengths) const {
  const bool may_alias =
      std::ranges::any_of(places, [&](const Place& place) { return source.targets.has(place.target.label); });
  std::vector<std::pair<Transfer, Datum>> single;
  std::vector<Transfer> ranges;
  for (const Place& place : places) {
    const Span span = in_.points_to.span_of(place.target, lengths);
    for (const Cell& cell : cells_[place.target.label]) {
      const View& view = cell.view();
      const Strided lanes = overlaps(view.span, span);
      if (lanes.is_empty()) continue;
      if (!goes_by_lane(lanes, view, lengths)) {
        ranges.push_back({&cell, &place, lanes});
        continue;
      }
      for (std::int64_t index = 0; index < lanes.count(); ++index) {
        const Strided lane = Strided::point(lanes[index]);
        const Datum datum = load_shifted(source, number(lane.low()), lane, view);
        single.emplace_back(Transfer{&cell, &place, lane}, may_alias ? hold(datum, view.type) : datum);
      }
    }
  }

  // A range reads its source as it is written, which is right only if no other write has changed that source.
  const bool is_stale = may_alias && (single.size() + ranges.size() > 1);
  for (const auto& [cell, place, lanes] : ranges) {
    const View& view = cell->view();
    const Expr room = bytes - number(lanes.low() + view.span.bytes);
    const Datum unknown{cell->arbitrary().value, is_initialized(source)};
    const Expr is_exact = has_whole_elements(lanes, view, bytes, lengths);
    if (is_stale || is_exact.is_constant(0)) {
      cell->write_range(place->guard, place->offset, bytes, unknown, number(1));
      continue;
    }
    const Expr has_element = at_most(number(0), room);
    const Expr last = lanes.is_point() ? number(0) : floor_quotient(room, lanes.stride());
    const Expr shift = number(lanes.low()) + number(lanes.stride()) * ir::between(number(0), last);
    Datum datum = load_shifted(source, shift, lanes, view);
    datum = {choose(is_exact, datum.value, unknown.value),
             ir::select(is_exact, datum.is_initialized, unknown.is_initialized)};
    // Where elements are whole, a range with no room for one touches none.
    const Expr guard = ir::logical_and(place->guard, ir::logical_or(has_element, ir::logical_not(is_exact)));
    cell->write_range(guard, place->offset, bytes, datum, number(1));
  }
  for (const auto& [transfer, datum] : single) {
    const auto& [cell, place, lane] = transfer;
    const Strided offsets = in_.points_to.span_of(place->target, lengths).offsets + lane;
    cell->write(place->guard, place->offset + number(lane.low()), offsets, datum);
  }
}

}  // namespace stratify::memory
