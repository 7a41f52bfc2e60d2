#include "values/run/accesses.h"
#include "values/store/initial.h"
#include "values/store/merge.h"

namespace stratify::values {
namespace {

/// Up to so many places are written one by one, and more as a pattern.
constexpr Wide few_places = 8;

Runs moved_by(Runs runs, Offset shift) {
  for (Run& run : runs) {
    run.start += shift;
    run.end += shift;
  }
  return runs;
}

/// `count` copies of an image, each at the start of a stretch of `stride` bytes.
Runs repeated(const Runs& image, Offset stride, Offset count) {
  const Offset length = image.back().end;
  if (length == stride && image.size() == 1)
    return {Run{image[0].value, 0, stride * count, image[0].width, image[0].pattern}};
  Runs cell = image;
  append(cell, {{}, length, stride});
  Runs runs;
  if (count > 1)
    runs.push_back({{}, 0, stride * (count - 1), stride, new Pattern{Contents(std::move(cell))}});
  for (Run& run : moved_by(image, stride * (count - 1))) append(runs, std::move(run));
  return runs;
}

/// The image with its cells cut where a write in such pieces may stop inside them.
Runs cut_to(const Runs& image, Grain grain, Machine& machine) {
  Runs runs;
  for (const Run& run : image) {
    if (grain.holds(run.start, run.end, run.width)) {
      append(runs, run);
    } else if (!run.pattern) {
      append(runs, {any_byte_of(run, machine), run.start, run.end});
    } else {
      Runs cell;
      run.pattern->contents.slice(cell, 0, run.width, 0, machine);
      cell = cut_to(cell, grain.within(run.start, run.end, run.width), machine);
      append(runs, {{}, run.start, run.end, run.width, new Pattern{Contents(std::move(cell))}});
    }
  }
  return runs;
}

/// The starts of the pieces of `unit` bytes in `bytes` bytes.
Ints pieces(Wide bytes, Wide unit) { return Ints::range(0, bytes - unit, unit); }

}  // namespace

void Writes::write_into(ObjectId id, const Ints& offsets, const Runs& image, bool is_certain, Offset grain) {
  const Offset length = image.back().end;
  const auto low = static_cast<Offset>(offsets.low());
  const auto stride = static_cast<Offset>(offsets.stride());
  if (offsets.is_point())
    return store_.write(state_, id, moved_by(image, low),
                        is_certain ? std::nullopt : std::optional(Grain{low, grain}));
  if (offsets.is_listed() && offsets.count() <= few_places && (offsets.has_gaps() || stride != length)) {
    return offsets.for_each([&](Wide at) { write_into(id, Ints::point(at), image, false, grain); });
  }
  if (stride < length) {
    // Places that overlap: any piece may land at any position.
    const auto unit = static_cast<Offset>(gcd(stride, length));
    const Runs piece = Contents(image).image(pieces(length, unit), unit, round_.machine);
    return write_into(id, Ints::range(low, offsets.high() + length - unit, unit), piece, false, grain);
  }
  const Offset size = grain == far ? stride : static_cast<Offset>(gcd(grain, stride));
  store_.write(
      state_, id,
      moved_by(repeated(image, stride, static_cast<Offset>((offsets.high() - low) / stride + 1)), low),
      Grain{low, size});
}

/// A register is at a fixed address, or is volatile and outside the program.
void Writes::note_device(const Value& pointer, bool is_volatile) {
  const bool is_scalar = std::holds_alternative<ir::Store>(*instruction_.statement);
  bool may_be_register = is_volatile && pointer.has(Value::unknown);
  pointer.for_each_target([&](ObjectId id, const Ints&) {
    const ir::Object* declared = round_.names[id].declared;
    may_be_register |= id == device || (declared != nullptr && !declared->is_defined &&
                                        (is_scalar && declared->storage == ir::Object::Storage::fixed
                                             ? is_volatile
                                             : declared->is_volatile));
  });
  if (may_be_register) call_.context->device_writes.insert(instruction_.site);
}

bool Writes::write(const Value& pointer, const Runs& image, bool is_certain, Offset grain) {
  if (image.empty()) return false;
  note_device(pointer, false);
  const bool is_lost = pointer.has(Value::unknown) || pointer.offsets_in(device) != nullptr;
  bool has_place = is_lost;
  std::vector<Target> places;
  pointer.for_each_target([&](ObjectId id, const Ints& offsets) {
    const Object* object = object_at(id);
    has_place = has_place || (object == nullptr && is_missing(id));
    if (object == nullptr || (round_.names[id].is_fixed() && round_.names[id].declared->is_constant)) return;
    if (const Ints valid = fitting(*object, offsets, image.back().end, round_.hints.write_end);
        !valid.is_empty())
      places.push_back({id, valid});
  });
  for (const Target& place : places) {
    note_effect(place.object);
    write_into(place.object, place.offsets, image, is_certain && !has_place && places.size() == 1, grain);
  }
  call_.context->effects.writes_exposed |= pointer.has(Value::unknown);
  bool may_unset = false;
  if (is_lost) {
    Contents(image).for_each_value([&](const Value& value) {
      store_.expose(value);
      may_unset = may_unset || value.has(Value::unset);
    });
  }
  if (pointer.offsets_in(device) != nullptr) assume_device();
  if (pointer.has(Value::unknown)) store_.forget_exposed(state_, pointer.origin(), may_unset);
  return has_place || !places.empty();
}

bool Writes::store(const ir::Store& store) {
  const Node type{.type = store.type,
                  .may_be_address = store.bytes == round_.source.pointer_bytes,
                  .range = Ints::of(store.type)};
  Value value = evaluator_.fitted(operand(1), type);
  if (value.is_empty()) return false;
  if (!value.is_exact() && value.origin() == 0) value.blame(origin_at(instruction_, state_));
  if (store.is_volatile) note_device(evaluator_.value(operand(0)), true);
  // Nothing is known of a wider float, not even that its bytes are not those of another.
  const bool is_opaque = store.type.is_floating() && !store.type.is_ieee();
  ObjectId id = 0;
  if (Wide offset = 0; !is_opaque && evaluator_.is_exact_place(operand(0), id, offset)) {
    const Object* object = object_at(id);
    if (object != nullptr && offset >= 0 &&
        offset + store.bytes <= std::min<Wide>(object->size.high(), far) &&
        !round_.names[id].declared->is_constant) {
      if (round_.names[id].declared->is_volatile) note_device(Value::address(id, Ints::point(offset)), false);
      note_effect(id);
      store_.write_cell(state_, id, static_cast<Offset>(offset), store.bytes, value);
      return true;
    }
  }
  const Value pointer = evaluator_.value(operand(0));
  // What an uncertain place leaves unset is the fault of whatever made it uncertain.
  value.suspect(origin_at(instruction_, state_));
  return write(pointer,
               {is_opaque ? Run{any_byte(0), 0, store.bytes} : Run{value, 0, store.bytes, store.bytes}},
               true);
}

/// Those of the lengths that fit at some place of the pointer.
Ints Writes::lengths_within(const Value& pointer, const Ints& lengths, Wide end) {
  Wide room = pointer.has(Value::unknown) ? far : 0;
  pointer.for_each_target([&](ObjectId id, const Ints& offsets) {
    const Object* object = object_at(id);
    room = std::max(room, object == nullptr
                              ? far
                              : std::min(object->size.high(), end) - std::max<Wide>(offsets.low(), 0));
  });
  return lengths.clipped(0, std::min<Wide>(room, far / 2));
}

bool Writes::fill() {
  const Value pointer = evaluator_.value(operand(0));
  const Ints lengths = lengths_within(pointer, evaluator_.number(operand(2)), round_.hints.write_end);
  Value byte = any_byte(origin_at(instruction_, state_));
  if (instruction_.operands[1] != nullptr) {
    byte = Value::of(wrap(evaluator_.number(operand(1)), ir::Type::integer(8, false)));
    byte = byte.is_exact() ? byte.with(Value::literal) : byte;
    byte.blame(origin_at(instruction_, state_));
  }
  if (lengths.is_empty() || byte.is_empty()) return false;
  const auto least = static_cast<Offset>(lengths.low());
  if (least > 0 && !write(pointer, {Run{byte, 0, least}}, true)) return false;
  if (lengths.is_point()) return true;
  const auto unit = static_cast<Offset>(lengths.stride());
  write(evaluator_.moved(pointer, pieces(lengths.high() - least, unit).shifted(least)), {Run{byte, 0, unit}},
        false);
  return true;
}

/// What the bytes at any place of the pointer may be.
Runs Writes::gather(const Value& pointer, Offset bytes) {
  Runs result;
  const auto add = [&](Runs more) {
    if (Runs joined = result; result.empty()) {
      result = std::move(more);
    } else if (!more.empty() && merge_runs(joined, std::move(more), {}, round_.machine)) {
      result = std::move(joined);
    }
  };
  const auto add_any = [&](bool may_be_unset) {
    add({Run{any_byte(pointer.origin()).with(may_be_unset ? Value::unset : 0), 0, bytes}});
  };
  if (pointer.has(Value::unknown)) add_any(true);
  pointer.for_each_target([&](ObjectId id, const Ints& offsets) {
    const Object* object = object_at(id);
    if (id == device) assume_device();
    if (object == nullptr) {
      if (!round_.names[id].is_live_object() || is_missing(id)) add_any(round_.names[id].declared != nullptr);
      return;
    }
    const Ints valid = fitting(*object, offsets, bytes, round_.hints.read_end);
    if (valid.is_empty()) return;
    Runs image;
    if (valid.is_point() || std::cmp_greater_equal(valid.stride(), bytes) || valid.count() <= few_places) {
      image = object->contents.image(valid, bytes, round_.machine);
    } else {
      const auto unit = static_cast<Offset>(gcd(valid.stride(), bytes));
      image = repeated(object->contents.image(valid + pieces(bytes, unit), unit, round_.machine), unit,
                       bytes / unit);
    }
    if (store_.is_unpredictable(id, false)) {
      Contents(image).for_each_value([&](const Value& value) { store_.expose(value); });
      add_any(false);
    }
    // Another thread may write between the reads of two bytes.
    add(store_.may_change(state_, id, valid, bytes)
            ? cut_to(image, {0, round_.source.atomic_bytes}, round_.machine)
            : std::move(image));
  });
  if (round_.hints.is_initialized) mark_initialized(result);
  return result;
}

bool Writes::copy(const ir::Copy& copy) {
  const Value destination = evaluator_.value(operand(0));
  const Value source = evaluator_.value(operand(1));
  Ints lengths = evaluator_.number(operand(2));
  if (copy.is_clipped) {
    Ints rooms = source.has(Value::unknown) ? Ints::all() : Ints();
    source.for_each_target([&](ObjectId id, const Ints& offsets) {
      const Object* object = object_at(id);
      rooms = join(rooms, object != nullptr                      ? object->size - offsets
                          : round_.facts_of(id).sizes.is_empty() ? Ints::all()
                                                                 : round_.facts_of(id).sizes - offsets);
    });
    lengths =
        rooms.is_empty() ? Ints() : join(lengths.clipped(0, rooms.high()), rooms.clipped(0, lengths.high()));
  }
  lengths = lengths_within(source, lengths_within(destination, lengths, round_.hints.write_end),
                           round_.hints.read_end);
  if (lengths.is_empty()) return false;
  const auto least = static_cast<Offset>(lengths.low());
  const auto rest = static_cast<Offset>(lengths.high()) - least;
  const auto unit = static_cast<Offset>(lengths.stride());
  // All is read before anything is written.
  const Runs head = least > 0 ? gather(source, least) : Runs();
  const bool is_in_place =
      source.without(Value::null).is_exact() && destination.without(Value::null).is_exact();
  const Ints starts = is_in_place ? Ints::point(least) : pieces(rest, unit).shifted(least);
  const Runs tail = rest == 0 ? Runs() : gather(evaluator_.moved(source, starts), is_in_place ? rest : unit);
  for (const Runs* image : {&head, &tail}) {
    const auto note = [&](const Value& value) { call_.context->may_copy_unset |= value.has(Value::unset); };
    for (const Run& run : *image) run.pattern ? run.pattern->contents.for_each_value(note) : note(run.value);
  }
  if (least > 0 && !write(destination, head, true)) return false;
  if (rest > 0)
    write(evaluator_.moved(destination, starts), cut_to(tail, {0, unit}, round_.machine), false,
          is_in_place ? unit : far);
  return true;
}

}  // namespace stratify::values
