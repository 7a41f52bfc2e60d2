// The statements of `Step` that read and write bytes.

#include <algorithm>

#include "certify/replay/step.h"

namespace stratify::certify::replay {
namespace {

/// An access that may go to more places than this is taken to go anywhere in its object.
constexpr std::uint64_t most_places = 1 << 12;
/// The same for a copy or a fill of more bytes.
constexpr std::int64_t most_bytes = 1 << 17;

bool is_listed(const Value& offsets, std::uint64_t most, const Integer& bytes) {
  return offsets.has_at_most(most) && *offsets.integers().high + bytes <= Contents::extent;
}

/// Each offset from those of the pointer to the end of `bytes` bytes after them.
Value spread(const Value& pointer, const std::optional<Integer>& bytes) {
  return pointer.with(
      Value::of(pointer.integers() + Interval{0, bytes ? std::optional(*bytes - 1) : std::nullopt}));
}

Value past(const Value& pointer, const Integer& bytes) {
  return pointer.with(sum(pointer, Value::of(bytes)));
}

}  // namespace

void Step::for_each_place(const Value& pointer, const Integer& bytes,
                          const std::function<void(InstanceId, const Object&, const Value&)>& visit) {
  for (const InstanceId id : *pointer.targets) {
    const Object* object = state_.memory.find(id);
    if (object == nullptr || !object->may_be_alive) continue;
    const std::optional<Integer>& size = object->size.high;
    Value offsets{pointer.range, pointer.step, pointer.residue};
    if (offsets.confine({0, size ? std::optional(*size - bytes) : std::nullopt})) visit(id, *object, offsets);
  }
}

bool Step::is_steady(InstanceId id, bool is_volatile) const {
  if (world_.is_in(id, world_.unsteady)) return false;
  return !(is_volatile || world_.declared(id)->is_volatile) ||
         (world_.program.volatile_reads == VolatileReads::stored && !world_.is_in(id, Scope::addressed) &&
          world_.declared(id)->is_defined);
}

Value Step::read(const Value& pointer, unsigned bytes, bool is_volatile) {
  if (!pointer.is_address()) return {.may_be_unset = evaluator_.is_wild(pointer)};
  std::optional<Value> result;
  const auto add = [&](Value cell) {
    if (!result || !is_within(cell, *result))
      result = result ? join_cells(*result, cell, bytes) : std::move(cell);
  };
  for_each_place(pointer, bytes, [&](InstanceId id, const Object& object, const Value& offsets) {
    if (is_listed(offsets, most_places, bytes)) {
      offsets.for_each([&](const Integer& offset) {
        world_.work += object.contents.width_at(offset.to_int64()) == bytes ? 2 : 2 * bytes;
        add(object.contents.read(offset.to_int64(), bytes));
      });
    } else {
      add({.may_be_unset = object.contents.may_be_unset(world_.work)});
    }
    if (is_steady(id, is_volatile)) return;
    // Another thread may copy bytes that are not set.
    add({.may_be_unset = world_.unsteady >= Scope::shared && world_.is_in(id, Scope::shared)});
  });
  const auto is_function = [&](InstanceId id) { return world_.declared(id) == nullptr; };
  if (!result || std::ranges::any_of(*pointer.targets, is_function)) return Value::unset();
  return *std::move(result);
}

void Step::write(const Value& pointer, unsigned bytes, const Value& cell, bool is_certain) {
  if (!pointer.is_address()) {
    if (evaluator_.is_wild(pointer)) state_.memory.forget(Scope::addressed, cell.may_be_unset);
    return;
  }
  for_each_place(pointer, bytes, [&](InstanceId id, const Object&, const Value& offsets) {
    if (!world_.is_in(id, Scope::everything)) return;
    if (!is_listed(offsets, most_places, bytes)) return state_.memory.forget(id, cell.may_be_unset);
    const bool replaces =
        is_certain && pointer.targets->size() == 1 && offsets.is_point() && !world_[id].is_many;
    Contents& contents = state_.memory.writable(id).contents;
    offsets.for_each([&](const Integer& at) {
      const std::uint64_t offset = at.to_int64();
      world_.work += 3;
      contents.write(offset, bytes, replaces ? cell : join_cells(contents.read(offset, bytes), cell, bytes));
    });
  });
}

void Step::blur(const Value& pointer, const std::optional<Integer>& bytes, bool may_unset) {
  if (bytes == 0) return;
  write(spread(pointer, bytes), 1, {.may_be_unset = may_unset}, false);
}

bool Step::may_be_unset(const Value& pointer, const Interval& bytes) {
  return !bytes.at_most(0) && read(spread(pointer, bytes.high), 1, false).may_be_unset;
}

/// A device that is given an address may write there at any time.
void Step::note_write(const Value& pointer, bool is_volatile, bool may_be_address) {
  if (!may_be_address) return;
  const auto is_register = [&](InstanceId id) {
    const ir::Object* object = world_.declared(id);
    return object != nullptr && !object->is_defined && (is_volatile || object->is_volatile);
  };
  if (pointer.is_address() ? std::ranges::any_of(*pointer.targets, is_register)
                           : is_volatile || !evaluator_.is_wild(pointer))
    world_.unsettle(Scope::addressed);
}

bool Step::operator()(const ir::Load& statement) {
  const Value cell = read(evaluator_.place(statement.pointer), statement.bytes, statement.is_volatile);
  world_.judge(statement.initialized, cell.may_be_unset);
  const ir::Type type = world_.program.variables[statement.target].type;
  evaluator_.variable(statement.target) = evaluator_.from_cell(cell, type, statement.bytes);
  return true;
}

bool Step::operator()(const ir::Store& statement) {
  const Value pointer = evaluator_.place(statement.pointer);
  const Value cell = as_cell(world_, evaluator_.value(statement.value), statement.type, statement.bytes);
  note_write(pointer, statement.is_volatile, !cell.is_point());
  write(pointer, statement.bytes, cell);
  return true;
}

bool Step::operator()(const ir::Copy& statement) {
  const Value to = evaluator_.place(statement.destination);
  const Value from = evaluator_.place(statement.source);
  Interval length = length_of(statement.bytes);
  if (length.at_most(0)) return true;
  note_write(to, false, true);
  const Object* model = from.is_address() ? state_.memory.find(from.targets->front()) : nullptr;
  if (statement.is_clipped) {
    const bool is_exact = model != nullptr && from.is_place() && model->size.is_point();
    const Integer room = is_exact ? std::max(*model->size.low - from.point(), Integer()) : Integer();
    length.low = std::min(*length.low, room);
    if (is_exact) length.high = std::min(length.high.value_or(room), room);
  }
  const bool is_by_cell = model != nullptr && *length.low <= most_bytes && from.integers().at_least(0) &&
                          is_listed(from, most_places, *length.low) && to.is_address();
  const std::int64_t certain = is_by_cell ? length.low->to_int64() : 0;
  // All is read before anything is written.
  std::vector<std::pair<unsigned, Value>> cells;
  for (std::int64_t at = 0; at < certain; at += cells.back().first) {
    const unsigned width = model->contents.width_at(from.point().to_int64() + at);
    const unsigned bytes = at + width <= certain ? width : 1;
    cells.emplace_back(bytes, read(past(from, at), bytes, false));
  }
  const std::optional<Integer> rest = length.high ? std::optional(*length.high - certain) : std::nullopt;
  const bool may_unset = may_be_unset(past(from, certain), {0, rest});
  std::int64_t at = 0;
  for (const auto& [bytes, cell] : cells) {
    write(past(to, at), bytes, cell);
    at += bytes;
  }
  blur(past(to, certain), rest, may_unset);
  return true;
}

bool Step::operator()(const ir::Fill& statement) {
  const Value to = evaluator_.place(statement.destination);
  const Interval length = length_of(statement.bytes);
  const Value byte = statement.value ? evaluator_.number(*statement.value) : Value();
  note_write(to, false, !byte.is_point());
  if (to.is_place() && to.point().is_zero()) {
    const InstanceId id = to.targets->front();
    const Object* object = state_.memory.find(id);
    if (object != nullptr && object->size.at_most(*length.low) && !world_[id].is_many &&
        world_.is_in(id, Scope::everything)) {
      state_.memory.writable(id).contents = world_.filled(byte);
      return true;
    }
  }
  const std::int64_t certain = to.is_place() && *length.low <= most_bytes ? length.low->to_int64() : 0;
  for (std::int64_t at = 0; at < certain; ++at) write(past(to, at), 1, byte);
  if (length.high != certain)
    write(spread(past(to, certain), length.high ? std::optional(*length.high - certain) : std::nullopt), 1,
          byte, false);
  return true;
}

bool Step::operator()(const ir::MeasureString& statement) {
  const Value pointer = evaluator_.place(statement.pointer);
  const Interval limit = statement.limit ? length_of(*statement.limit) : Interval{0, std::nullopt};
  // With its terminator, a string is no larger than the largest object.
  Interval length{0, *world_.word(true).range().high - 1};
  if (limit.high) length.high = std::min(*length.high, *limit.high);
  bool may_overrun = true;
  bool reads_unset = true;
  const auto is_there = [&](InstanceId id) { return state_.memory.find(id) != nullptr; };
  if (pointer.is_address() && pointer.has_at_most(most_places) && pointer.integers().at_least(0) &&
      std::ranges::all_of(*pointer.targets, is_there)) {
    Interval found = Interval::empty();
    may_overrun = reads_unset = false;
    const auto scan = [&](InstanceId id, const Integer& start) {
      const Interval& size = state_.memory.find(id)->size;
      const Integer room = std::min(*size.low, Integer(Contents::extent)) - start;
      for (Integer count = 0;; count += 1) {
        if (statement.limit && limit.contains(count)) found = join(found, Interval::point(count));
        if (limit.at_most(count)) return;
        if (count >= std::min(room, Integer(most_bytes))) {
          may_overrun = true;
          if (statement.bounds != ir::none && size.at_most(start + count)) return;
          found = join(found, {count, std::max(count, *length.high)});
          reads_unset = true;
          return;
        }
        const Value byte = read(world_[id].address.with(Value::of(start + count)), 1, false);
        const Interval bits = bits_of(byte, 1).integers();
        reads_unset = reads_unset || byte.may_be_unset;
        if (bits.contains(0)) found = join(found, Interval::point(count));
        if (bits.at_most(0)) return;
      }
    };
    for (const InstanceId id : *pointer.targets)
      pointer.for_each([&](const Integer& start) { scan(id, start); });
    length = found;
  }
  world_.judge(statement.bounds, may_overrun);
  if (length.is_empty()) return false;
  world_.judge(statement.initialized, reads_unset);
  evaluator_.variable(statement.target) = Value::of(length);
  return true;
}

}  // namespace stratify::certify::replay
