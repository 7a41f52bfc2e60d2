#pragma once

#include <boost/container/small_vector.hpp>

#include "values/domain/value.h"

/// The bytes of an object as runs of equal cells, after the offset maps of Frama-C's Eva.
namespace stratify::values {

using Offset = std::int64_t;
/// No machine has room for an object this large.
inline constexpr Offset far = Offset{1} << 62;

/// What the operations on memory share: the target's byte order, and a count of the work that they do.
struct Machine {
  bool is_big_endian = false;
  std::uint64_t steps = 0;
};

struct Pattern;
void intrusive_ptr_add_ref(const Pattern* pattern);
void intrusive_ptr_release(const Pattern* pattern);

/// Cells of `width` bytes from `start` to `end`. Each has a value of its own among `value` or, as in an array
/// of structs, the contents that `pattern` describes.
struct Run {
  Value value;
  Offset start = 0;
  Offset end = 0;
  Offset width = 1;
  Shared<const Pattern> pattern;

  Offset length() const { return end - start; }
  /// Whether the cells are alike, wherever they lie.
  bool resembles(const Run& other) const;
};

/// How far a write that may or may not happen is all or nothing: within each stretch of `size` bytes, counted
/// from `origin`.
struct Grain {
  Offset origin = 0;
  Offset size = 1;

  /// Whether each cell from `start` to `end` lies within one stretch.
  bool holds(Offset start, Offset end, Offset width) const {
    const auto position = static_cast<Offset>(modulo(start - origin, size));
    return position + (end - start) <= size || (size % width == 0 && position % width == 0);
  }
  /// The grain that each of those cells sees, from its own start.
  Grain within(Offset start, Offset end, Offset width) const {
    if (holds(start, end, width)) return {0, far};
    return {origin - start, static_cast<Offset>(gcd(size, width))};
  }
};

/// In order, and without gaps.
using Runs = boost::container::small_vector<Run, 3>;

/// Appends a run, or lengthens the last one.
void append(Runs& runs, Run run);
/// Appends the bytes of `run` between two offsets, moved by `shift`. A cell that is cut falls into bytes.
void append_slice(Runs& runs, const Run& run, Offset from, Offset to, Offset shift, Machine& machine);

bool may_be_unset(const Run& run);
/// For bytes that are known to be initialised.
void mark_initialized(Runs& runs);
Value initialized(const Value& cell);

/// The bytes of a cell as an unsigned integer.
Ints unsigned_bits(const Value& cell, Offset width);
/// So many bytes of a cell, from a position in it.
Value part_of(const Value& cell, Offset width, Offset position, Offset bytes, const Machine& machine);
/// The one cell that the runs make together.
Value composed(const Runs& runs, const Machine& machine);
/// What any one byte of the run may be.
Value any_byte_of(const Run& run, const Machine& machine);

}  // namespace stratify::values
