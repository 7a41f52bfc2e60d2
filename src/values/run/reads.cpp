#include "values/run/accesses.h"
#include "values/run/refiner.h"
#include "values/store/initial.h"

namespace stratify::values {

bool Step::assign(Value value) {
  if (value.is_empty()) return false;
  if (!value.is_exact() && value.origin() == 0) value.blame(origin_at(instruction_, state_));
  round_.record(call_, instruction_.variable, value);
  state_.slots[instruction_.target.id] = std::move(value);
  return true;
}

OriginId Step::unset_origin(ObjectId id) const {
  const ir::Object* declared = round_.names[id].declared;
  if (declared == nullptr || declared->function == ir::none) return 0;
  return round_.subject.origins.of(
      {CauseKind::unset, round_.source.functions[declared->function].position, declared->name});
}

void Step::assume_device() const {
  if (!std::exchange(round_.findings.uses_device, true))
    round_.findings.assumptions.insert(
        "a fixed address is device memory: it may be accessed, and overlaps no object");
}

/// Judges the checks for null and for lifetime, and returns what passes them.
Value Reads::live_part(const ir::CheckAccess& access, Value pointer) {
  const bool may_be_null = pointer.has(Value::null | Value::stray);
  // The address of a member of a null pointer passes a test for null once it is kept, and points to nothing.
  const Node* root = &operand(0);
  while (root->op == ir::Op::advance || root->op == ir::Op::element) root = root->operands[0];
  if (pointer.has(Value::stray) && evaluator_.value(*root).has(Value::stray))
    pointer = pointer.with(Value::invalid);
  pointer = pointer.without(Value::null | Value::stray);
  judge(access.null, !pointer.is_empty(), may_be_null);
  bool may_be_dead = pointer.has(Value::unknown | Value::invalid);
  pointer = pointer.without(Value::invalid).with_offsets([&](ObjectId id, const Ints& offsets) {
    if (round_.names[id].declared == nullptr) return offsets;
    const Object* object = object_at(id);
    may_be_dead |=
        object != nullptr ? object->may_be_gone : !round_.names[id].is_live_object() || is_missing(id);
    return object != nullptr || is_missing(id) ? offsets : Ints();
  });
  judge(access.lifetime, !pointer.is_empty(), may_be_dead);
  return pointer;
}

bool Reads::check(const ir::CheckAccess& access) {
  const Ints bytes = evaluator_.number(operand(1)).clipped(0, Ints::infinity);
  ObjectId exact = 0;
  if (Wide offset = 0;
      access.initialized == ir::none && evaluator_.is_exact_place(operand(0), exact, offset)) {
    const Object* object = object_at(exact);
    if (object != nullptr && !object->may_be_gone && offset >= 0 &&
        offset + bytes.high() <= object->size.low() &&
        !(access.is_write && round_.names[exact].declared->is_constant)) {
      for (const ir::CheckId id : {access.null, access.lifetime, access.bounds}) round_.pass(id);
      return true;
    }
  }

  const Value given = evaluator_.value(operand(0));
  round_.machine.steps += given.target_count();
  const Value live = live_part(access, given);
  if (live.is_empty() || bytes.is_empty()) return false;
  bool may_fail = live.has(Value::unknown);
  Wide room = may_fail ? Ints::infinity : 0;
  const Value passed = live.with_offsets([&](ObjectId id, const Ints& offsets) {
    const Object* object = object_at(id);
    if (object == nullptr) {
      const Wide guard = round_.source.guard_bytes;
      const Wide last = (Wide{1} << (8 * round_.source.pointer_bytes)) - 1;
      const Ints valid = id == device                         ? offsets.clipped(guard, last - guard)
                         : access.is_write && !is_missing(id) ? Ints()
                                                              : offsets;
      may_fail |= id != device || valid != offsets;
      room = Ints::infinity;
      return valid;
    }
    const bool is_refused = access.is_write && round_.names[id].declared->is_constant;
    const bool may_overrun = offsets.low() < 0 || offsets.high() + bytes.high() > object->size.low();
    may_fail |= (may_overrun && !round_.hints.is_within) || (is_refused && !bytes.is(0));
    const Ints valid =
        is_refused && bytes.low() > 0 ? Ints() : offsets.clipped(0, object->size.high() - bytes.low());
    if (!valid.is_empty()) room = std::max(room, object->size.high() - valid.low());
    return valid;
  });
  judge(access.bounds, !passed.is_empty(), may_fail);
  if (passed.is_empty()) return false;
  if (access.initialized != ir::none) check_initialized(access.initialized, passed, bytes);
  if (passed == given && bytes.high() <= room) return true;
  Refiner refiner(evaluator_);
  return refiner.narrow(operand(0), passed) &&
         (bytes.high() <= room || refiner.narrow(operand(1), bytes.clipped(0, room))) &&
         refiner.propagate(instruction_.equalities);
}

void Reads::check_initialized(ir::CheckId id, const Value& pointer, const Ints& bytes) {
  if (round_.hints.is_initialized) return round_.pass(id);
  bool may_fail = pointer.has(Value::unknown) && !bytes.is(0);
  OriginId origin = 0;
  pointer.for_each_target([&](ObjectId target, const Ints& offsets) {
    const Object* object = object_at(target);
    if (object == nullptr || bytes.is(0)) {
      may_fail |= is_missing(target) && !bytes.is(0);
      return;
    }
    const auto note = [&](const Value& value) {
      ++round_.machine.steps;
      if (value.has(Value::unset) && !std::exchange(may_fail, true))
        origin = value.origin() != 0 ? value.origin() : unset_origin(target);
    };
    const auto from = static_cast<Offset>(std::min<Wide>(offsets.low(), far - 1));
    Runs runs;
    object->contents.slice(runs, from,
                           static_cast<Offset>(std::min<Wide>(offsets.high() + bytes.high(), far)), 0,
                           round_.machine);
    for (const Run& run : runs) run.pattern ? run.pattern->contents.for_each_value(note) : note(run.value);
  });
  judge(id, true, may_fail, origin);
}

void Reads::note_addresses(const Value& cell, const Object& object, const Ints& offsets) {
  const auto note = [&](ObjectId id, const Ints&) {
    call_.context->addresses_read.emplace(instruction_.variable, id);
  };
  cell.for_each_target(note);
  // The bytes of an unknown pointer look like any others, so the cell around the first is asked.
  const Offset word = round_.source.pointer_bytes;
  const Value* whole =
      cell.is_address() ? &cell : object.contents.cell_at(static_cast<Offset>(offsets.low()) & -word, word);
  if (whole != nullptr && whole->has(Value::unknown) && !whole->has(Value::torn))
    note(Names::everything, offsets);
}

Value Reads::cell_of(const ir::Load& load, ObjectId id, const Object& object, const Ints& offsets) {
  Value cell = object.contents.read(offsets, load.bytes, round_.machine);
  if (cell.is_empty()) return cell;
  if (round_.hints.is_initialized) cell = initialized(cell);
  if (!instruction_.target.type.is_pointer() && (cell.is_address() || !cell.is_exact()))
    note_addresses(cell, object, offsets);
  if (cell.has(Value::unset) && cell.origin() == 0) cell.blame(unset_origin(id));
  if (store_.is_unpredictable(id, load.is_volatile)) {
    store_.expose(cell);
    Value any = Value::any(instruction_.target.type).with(load.is_volatile ? 0 : cell.flags() & Value::unset);
    any.blame(instruction_.origin);
    return any;
  }
  const Offset piece = round_.source.atomic_bytes;
  if (load.bytes <= piece || cell.is_exact() || !store_.may_change(state_, id, offsets, load.bytes))
    return cell;
  // Another thread may write between the reads of the pieces.
  Runs pieces;
  for (Offset at = 0; at < load.bytes; at += piece) {
    const Offset width = std::min<Offset>(piece, load.bytes - at);
    pieces.push_back({part_of(cell, load.bytes, at, width, round_.machine), at, at + width, width});
  }
  return composed(pieces, round_.machine);
}

bool Reads::load(const ir::Load& load) {
  const ir::Type type = instruction_.target.type;
  bool may_be_set = false;
  bool may_be_unset = false;
  bool is_steady = !load.is_volatile;
  Value result;
  const auto add = [&](const Value& cell) {
    may_be_set |= cell.kind() != Value::Kind::nothing;
    may_be_unset |= cell.has(Value::unset);
    Value value = evaluator_.read_as(cell, type, load.bytes);
    result = result.is_empty() ? std::move(value) : join(result, value);
  };
  const auto read = [&](ObjectId id, const Ints& offsets) {
    if (const Object* object = object_at(id)) {
      const Ints valid = fitting(*object, offsets, load.bytes);
      if (valid.is_empty()) return;
      add(cell_of(load, id, *object, valid));
      is_steady = is_steady && instruction_.known != nullptr && !round_.names[id].declared->is_volatile &&
                  !round_.findings.is_device_buffer(id) && !store_.may_change(state_, id, valid, load.bytes);
    } else if (round_.names[id].declared == nullptr || is_missing(id)) {
      if (id == device) assume_device();
      add(Value::any(type).with(is_missing(id) ? Value::unset : 0));
      is_steady = false;
    }
  };
  ObjectId exact = 0;
  if (Wide offset = 0; evaluator_.is_exact_place(operand(0), exact, offset)) {
    read(exact, Ints::point(offset));
  } else {
    const Value pointer = evaluator_.value(operand(0));
    round_.machine.steps += pointer.target_count();
    pointer.for_each_target(read);
    if (pointer.has(Value::unknown)) {
      add(Value::any(type).with(Value::unset));
      is_steady =
          is_steady && !round_.subject.library.has_threads() && round_.findings.device_buffers.empty();
    }
  }
  if (result.is_empty()) return false;
  if (is_steady && instruction_.known != nullptr && !result.is_exact() && !may_be_unset)
    result = meet(result, evaluator_.value(*instruction_.known));
  judge(load.initialized, may_be_set, may_be_unset, result.origin());
  return assign(std::move(result));
}

/// What is found of the length of a string.
struct Reads::Length {
  Ints values;
  bool may_overrun = false;
  bool may_be_unset = false;
};

void Reads::scan(const Object& object, const Ints& starts, const Ints& limit, Length& length) {
  const auto first = static_cast<Offset>(starts.low());
  const auto last = static_cast<Offset>(starts.high());
  const auto end = static_cast<Offset>(std::min({object.size.high(), Wide{far}, last + limit.high()}));
  Ints zeros;  // Where the first zero may be.
  std::optional<Offset> certain;
  for (Offset at = first; at < end && !certain; ++round_.machine.steps) {
    const Run& run = object.contents.run_at(at);
    // The cells of a run are alike, so once one has been seen the others are taken together.
    const bool is_rest = run.width == 1 || (at - std::max(run.start, first) >= run.width &&
                                            (at >= last + run.width || at + 2 * run.width < last));
    const Offset next =
        is_rest ? std::min({run.end, end, run.width > 1 && at < last ? last - run.width : far}) : at + 1;
    const Value byte = is_rest && run.width > 1 ? any_byte_of(run, round_.machine)
                                                : object.contents.read(Ints::point(at), 1, round_.machine);
    const Ints bits = byte.has(Value::unset) ? Ints::range(0, 255) : unsigned_bits(byte, 1);
    length.may_be_unset |= byte.has(Value::unset);
    if (bits.is(0) && next > last) certain = std::max(at, last);
    if (bits.contains(0)) zeros = join(zeros, Ints::range(at, certain.value_or(next - 1)));
    at = next;
  }
  const bool is_ended =
      (certain && *certain < object.size.low()) || (object.is_terminated && last < object.size.low());
  length.may_overrun |= !is_ended && last + limit.high() > object.size.low();
  length.values = join(length.values, (zeros - starts).clipped(0, limit.high()));
  const Wide longest = certain.value_or(static_cast<Offset>(std::min<Wide>(object.size.high(), far))) - first;
  length.values = join(length.values, limit.clipped(0, longest));
}

bool Reads::measure(const ir::MeasureString& measure) {
  const Value pointer = evaluator_.value(operand(0));
  const Ints limit = measure.limit ? evaluator_.number(operand(1)).clipped(0, Ints::infinity)
                                   : Ints::point(Ints::infinity / 2);
  if (limit.is_empty()) return false;
  // With its terminator, a string is no larger than the largest object.
  const Wide longest = (Wide{1} << (8 * round_.source.pointer_bytes - 1)) - 2;
  Length length;
  const auto add_any = [&](bool may_be_unset) {
    length = {join(length.values, Ints::range(0, std::min(longest, limit.high()))), true,
              length.may_be_unset || may_be_unset};
  };
  if (pointer.has(Value::unknown)) add_any(true);
  pointer.for_each_target([&](ObjectId id, const Ints& offsets) {
    const Object* object = object_at(id);
    if (id == device) assume_device();
    if (object == nullptr && (round_.names[id].declared == nullptr || is_missing(id)))
      add_any(is_missing(id));
    if (object == nullptr) return;
    if (store_.is_unpredictable(id, false)) add_any(false);
    const Ints starts = fitting(*object, offsets, 0);
    length.may_overrun |= starts != offsets;
    if (starts.is_listed() && (starts.has_gaps() || starts.stride() > 1)) {
      starts.for_each([&](Wide start) { scan(*object, Ints::point(start), limit, length); });
    } else if (!starts.is_empty()) {
      scan(*object, starts, limit, length);
    }
  });
  Value result = Value::of(length.values.clipped(0, longest));
  judge(measure.bounds, !result.is_empty(), length.may_overrun);
  if (!result.is_empty()) judge(measure.initialized, true, length.may_be_unset);
  return assign(std::move(result));
}

}  // namespace stratify::values
