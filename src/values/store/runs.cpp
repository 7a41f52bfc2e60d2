#include "values/store/runs.h"

#include "values/domain/arithmetic.h"
#include "values/store/contents.h"

namespace stratify::values {
namespace {

/// Wider cells are not taken apart or put together.
constexpr Offset widest_number = 8;

Ints any_bits(Offset bytes) { return Ints::of(ir::Type::integer(8 * bytes, false)); }

/// Whether the bytes of the cell depend on where objects lie.
bool is_symbolic(const Value& cell) {
  return cell.is_address() && cell.target_count() > (cell.offsets_in(device) != nullptr ? 1 : 0);
}

Value torn_from(const Value& cell) {
  return cell.with_offsets([](ObjectId, const Ints&) { return Ints::point(0); })
      .with(Value::torn | Value::unknown | Value::null);
}

void append_inside_cell(Runs& runs, const Run& run, Offset from, Offset to, Offset shift, Machine& machine) {
  const Offset cell = from - (from - run.start) % run.width;
  if (run.pattern) return run.pattern->contents.slice(runs, from - cell, to - cell, cell + shift, machine);
  for (Offset at = from; at < to; ++at)
    append(runs, {part_of(run.value, run.width, at - cell, 1, machine), at + shift, at + shift + 1});
}

}  // namespace

void intrusive_ptr_add_ref(const Pattern* pattern) { ++pattern->holders; }

void intrusive_ptr_release(const Pattern* pattern) {
  if (--pattern->holders == 0) delete pattern;
}

bool Run::resembles(const Run& other) const {
  if (width != other.width) return false;
  if (!pattern || !other.pattern) return pattern == other.pattern && value == other.value;
  return pattern == other.pattern || pattern->contents == other.pattern->contents;
}

void append(Runs& runs, Run run) {
  if (run.start == run.end) return;
  if (!runs.empty() && runs.back().resembles(run)) {
    runs.back().end = run.end;
  } else {
    runs.push_back(std::move(run));
  }
}

void append_slice(Runs& runs, const Run& run, Offset from, Offset to, Offset shift, Machine& machine) {
  from = std::max(from, run.start);
  to = std::min(to, run.end);
  if (from >= to) return;
  ++machine.steps;
  const Offset first = std::min(to, from + static_cast<Offset>(modulo(run.start - from, run.width)));
  const Offset last = std::max(first, to - static_cast<Offset>(modulo(to - run.start, run.width)));
  if (from < first) append_inside_cell(runs, run, from, first, shift, machine);
  append(runs, {run.value, first + shift, last + shift, run.width, run.pattern});
  if (last < to) append_inside_cell(runs, run, last, to, shift, machine);
}

bool may_be_unset(const Run& run) {
  bool is_unset = run.value.has(Value::unset);
  if (run.pattern)
    run.pattern->contents.for_each_value([&](const Value& value) { is_unset |= value.has(Value::unset); });
  return is_unset;
}

Value initialized(const Value& cell) {
  return cell.kind() == Value::Kind::nothing ? cell : cell.without(Value::unset);
}

void mark_initialized(Runs& runs) {
  for (Run& run : std::exchange(runs, {})) {
    run.value = initialized(run.value);
    if (run.pattern) {
      Runs cell;
      run.pattern->contents.for_each_run([&](const Run& part) { cell.push_back(part); }, 0, run.width);
      mark_initialized(cell);
      run.pattern = new Pattern{Contents(std::move(cell))};
    }
    append(runs, std::move(run));
  }
}

Ints unsigned_bits(const Value& cell, Offset width) {
  const ir::Type type = ir::Type::integer(8 * width, false);
  switch (cell.kind()) {
    case Value::Kind::integer:
      return wrap(cell.ints(), type);
    case Value::Kind::real:
      return bits_of(cell.reals(), width);
    case Value::Kind::address: {
      if (is_symbolic(cell) || cell.has(Value::stray | Value::unknown | Value::invalid))
        return Ints::of(type);
      return join(wrap(cell.ints(), type), cell.has(Value::null) ? Ints::point(0) : Ints());
    }
    default:
      return {};
  }
}

Value part_of(const Value& cell, Offset width, Offset position, Offset bytes, const Machine& machine) {
  if (cell.kind() == Value::Kind::nothing || bytes == width) return cell;
  if (is_symbolic(cell)) return torn_from(cell);
  const Offset below = machine.is_big_endian ? width - position - bytes : position;
  const Ints moved = apply(ir::Op::shift_right, unsigned_bits(cell, width), Ints::point(8 * below));
  Value part = Value::of(wrap(moved, ir::Type::integer(8 * bytes, false))).with(cell.flags() & Value::unset);
  part.blame(cell.origin());
  return part;
}

Value composed(const Runs& runs, const Machine& machine) {
  const Offset start = runs.front().start;
  const Offset bytes = runs.back().end - start;
  if (runs.size() == 1 && runs[0].width == bytes && !runs[0].pattern) return runs[0].value;
  Ints sum = Ints::point(0);
  Value rest;  // Flags, origins and the addresses that are torn.
  bool has_value = false;
  for (const Run& run : runs) {
    for (Offset at = run.start; at < run.end; at += run.width) {
      Value cell = run.value;
      if (run.pattern) {
        Machine copy = machine;
        cell = run.pattern->contents.read(Ints::point(0), run.width, copy);
      }
      if (cell.is_empty()) return {};
      has_value = has_value || cell.kind() != Value::Kind::nothing;
      rest = join(rest, is_symbolic(cell) ? torn_from(cell) : Value().with(cell.flags() & Value::unset));
      rest.suspect(cell.origin());
      const Offset below = machine.is_big_endian ? start + bytes - at - run.width : at - start;
      const Ints bits =
          cell.kind() == Value::Kind::nothing ? any_bits(run.width) : unsigned_bits(cell, run.width);
      if (bytes > widest_number && !bits.is(0)) sum = any_bits(bytes);
      if (bytes <= widest_number) sum = sum + bits * Ints::point(Wide{1} << (8 * below));
    }
  }
  return has_value && !rest.is_address() ? join(Value::of(sum), rest) : rest;
}

Value any_byte_of(const Run& run, const Machine& machine) {
  Value byte;
  if (run.pattern) {
    run.pattern->contents.for_each_run(
        [&](const Run& inner) { byte = join(byte, any_byte_of(inner, machine)); });
    return byte;
  }
  for (Offset at = 0; at < run.width; ++at) byte = join(byte, part_of(run.value, run.width, at, 1, machine));
  return byte;
}

}  // namespace stratify::values
