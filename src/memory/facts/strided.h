#pragma once

#include <compare>
#include <cstdint>

#include "ir/type.h"

namespace stratify::memory {

/// The integers within two bounds that leave one remainder when divided by a stride: the strided intervals of
/// Balakrishnan and Reps. A bound of great magnitude becomes infinite, so each operation gives a superset.
class Strided {
 public:
  static constexpr std::int64_t infinity = std::int64_t{1} << 60;

  /// The empty set.
  Strided() = default;
  static Strided point(std::int64_t value) { return make(value, value, 0, value); }
  static Strided range(std::int64_t low, std::int64_t high) { return make(low, high, 1, 0); }
  __extension__ static Strided spaced(__int128 low, __int128 high, __int128 stride) {
    return make(low, high, stride, low);
  }
  static Strided all() { return range(-infinity, infinity); }
  static Strided naturals() { return range(0, infinity); }
  static Strided of(const Integer& value) { return value.fits_int64() ? point(value.to_int64()) : all(); }
  static Strided of(ir::Type type);

  bool is_empty() const { return low_ > high_; }
  bool is_point() const { return !is_empty() && stride_ == 0; }
  bool is_finite() const { return low_ > -infinity && high_ < infinity; }
  std::int64_t low() const { return low_; }
  std::int64_t high() const { return high_; }
  /// Zero for a point.
  std::int64_t stride() const { return stride_; }
  /// Congruent to every member.
  std::int64_t residue() const { return residue_; }
  /// `infinity` if there is no end to them.
  std::int64_t count() const;
  /// A member, counting from the least, which must be finite.
  std::int64_t operator[](std::int64_t index) const { return low_ + index * stride_; }

  bool contains(std::int64_t value) const { return includes(point(value)); }
  bool includes(const Strided& other) const;
  Strided clipped(std::int64_t low, std::int64_t high) const;
  /// The values after wrapping into an integer type.
  Strided wrapped(ir::Type type) const;

  friend Strided join(const Strided& a, const Strided& b);
  friend Strided operator+(const Strided& a, const Strided& b);
  friend Strided operator*(const Strided& a, const Strided& b);
  friend Strided operator-(const Strided& a, const Strided& b) { return a + b * point(-1); }
  friend auto operator<=>(const Strided&, const Strided&) = default;

 private:
  __extension__ using Wide = __int128;
  static Strided make(Wide low, Wide high, Wide stride, Wide residue);
  /// The bounds, such that sums and products with an infinite one stay past `infinity`.
  Wide wide_low() const { return low_ <= -infinity ? Wide{-4} * infinity : low_; }
  Wide wide_high() const { return high_ >= infinity ? Wide{4} * infinity : high_; }

  std::int64_t low_ = 1;
  std::int64_t high_ = 0;
  std::int64_t stride_ = 0;
  std::int64_t residue_ = 0;
};

/// Some bytes of an object: `bytes` of them, from any one of the offsets.
struct Span {
  Strided offsets;
  std::int64_t bytes = 0;

  friend auto operator<=>(const Span&, const Span&) = default;
};

/// The differences from an offset of `b` to an offset of `a` at which the two share a byte.
Strided overlaps(const Span& a, const Span& b);

inline bool may_overlap(const Span& a, const Span& b) { return !overlaps(a, b).is_empty(); }

/// Whether spans that may overlap can only do so by being the same bytes.
inline bool is_aligned(const Span& a, const Span& b) {
  return a.bytes == b.bytes && overlaps(a, b) == Strided::point(0);
}

}  // namespace stratify::memory
