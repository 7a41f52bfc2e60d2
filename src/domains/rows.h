#pragma once

#include <algorithm>
#include <boost/container/small_vector.hpp>
#include <cstdint>
#include <span>
#include <type_traits>
#include <vector>

#include "numeric/linear.h"

// Exact arithmetic on rows of integers. Algorithms are written once over a number type `N` and run on
// `Word` first; when a result does not fit they are run again on `Integer`.
namespace stratify::domains {

/// A machine integer other than the least one, so that negation is always safe.
using Word = std::int64_t;

/// A result does not fit a `Word`.
struct Overflow {};

/// Calls `attempt.operator()<N>()` on words, unless `is_wide`, and on `Integer` if that overflows.
template <typename Attempt>
auto exactly(bool is_wide, const Attempt& attempt) {
  if (is_wide) return attempt.template operator()<Integer>();
  try {
    return attempt.template operator()<Word>();
  } catch (const Overflow&) {
    return attempt.template operator()<Integer>();
  }
}

/// How many steps of a budget one operation on `N` counts for.
template <typename N>
constexpr std::size_t step_cost = std::is_same_v<N, Word> ? 1 : 8;

template <typename T>
using Scratch = boost::container::small_vector<T, 32>;

inline bool fits_word(const Integer& value) { return value.fits_int64() && value.to_int64() != INT64_MIN; }

inline bool fits_words(const LinearExpr& expr) {
  return fits_word(expr.constant()) &&
         std::ranges::all_of(expr.terms(), fits_word, &LinearExpr::Term::coefficient);
}

template <typename N, typename From>
N number_cast(const From& value) {
  if constexpr (std::is_same_v<N, Word> && std::is_same_v<From, Integer>) {
    if (!fits_word(value)) throw Overflow();
    return value.to_int64();
  } else {
    return value;
  }
}

inline int sign(Word value) { return static_cast<int>(value > 0) - static_cast<int>(value < 0); }
inline int sign(const Integer& value) { return value.sign(); }

inline Word times(Word a, Word b) {
  Word result = 0;
  if (__builtin_mul_overflow(a, b, &result) || result == INT64_MIN) throw Overflow();
  return result;
}
inline Integer times(const Integer& a, const Integer& b) { return a * b; }

inline Word plus(Word a, Word b) {
  Word result = 0;
  if (__builtin_add_overflow(a, b, &result) || result == INT64_MIN) throw Overflow();
  return result;
}
inline Integer plus(const Integer& a, const Integer& b) { return a + b; }

/// The sign of `a * b - c * d`.
inline int compare_products(Word a, Word b, Word c, Word d) {
  __extension__ using Wide = __int128;
  const Wide difference = static_cast<Wide>(a) * b - static_cast<Wide>(c) * d;
  return static_cast<int>(difference > 0) - static_cast<int>(difference < 0);
}
inline int compare_products(const Integer& a, const Integer& b, const Integer& c, const Integer& d) {
  return (a * b - c * d).sign();
}

inline Word dot(const Word* a, const Word* b, std::size_t width) {
  Word sum = 0;
  for (std::size_t i = 0; i < width; ++i) {
    Word product = 0;
    if (__builtin_mul_overflow(a[i], b[i], &product) || __builtin_add_overflow(sum, product, &sum))
      throw Overflow();
  }
  if (sum == INT64_MIN) throw Overflow();
  return sum;
}
Integer dot(const Integer* a, const Integer* b, std::size_t width);

/// Divides a row by the greatest common divisor of its entries.
void make_primitive(Word* row, std::size_t width);
void make_primitive(Integer* row, std::size_t width);

/// Sets `out`, which may be `a`, to the primitive row in the direction of `p * a + q * b`.
void combine(Word* out, Word p, const Word* a, Word q, const Word* b, std::size_t width);
void combine(Integer* out, const Integer& p, const Integer* a, const Integer& q, const Integer* b,
             std::size_t width);

template <typename N>
void negate(N* row, std::size_t width) {
  for (std::size_t i = 0; i < width; ++i) row[i] = -row[i];
}

template <typename N>
bool is_zero(const N* row, std::size_t width) {
  return std::all_of(row, row + width, [](const N& entry) { return entry == 0; });
}

/// Rows of equal width in one array. Growing it invalidates pointers to rows.
template <typename N>
class Matrix {
 public:
  explicit Matrix(std::size_t width, std::size_t rows = 0)
      : entries_(width * rows), width_(width), size_(rows) {}

  template <typename From>
  explicit Matrix(const Matrix<From>& other) : Matrix(other.width(), other.size()) {
    std::ranges::transform(other.entries(), entries_.begin(), number_cast<N, From>);
  }

  std::size_t width() const { return width_; }
  std::size_t size() const { return size_; }
  bool empty() const { return size_ == 0; }
  N* operator[](std::size_t row) { return entries_.data() + row * width_; }
  const N* operator[](std::size_t row) const { return entries_.data() + row * width_; }
  std::span<const N> entries() const { return {entries_.data(), size_ * width_}; }

  /// Appends a row of zeros.
  N* append() {
    N* row = grow();
    std::fill_n(row, width_, N());
    return row;
  }
  /// Appends a copy of a row of another matrix.
  N* append(const N* source) {
    N* row = grow();
    std::copy_n(source, width_, row);
    return row;
  }
  void swap_rows(std::size_t a, std::size_t b) {
    if (a != b) std::swap_ranges((*this)[a], (*this)[a + 1], (*this)[b]);
  }
  /// The last row takes the place of the one removed.
  void remove(std::size_t row) {
    if (row != --size_) std::move((*this)[size_], (*this)[size_ + 1], (*this)[row]);
  }
  void truncate(std::size_t rows) { size_ = rows; }

  /// The first row that equals `row`, or `size()`.
  std::size_t find(const N* row) const {
    for (std::size_t i = 0; i < size_; ++i)
      if (std::mismatch(row, row + width_, (*this)[i]).first == row + width_) return i;
    return size_;
  }

 private:
  N* grow() {
    if ((size_ + 1) * width_ > entries_.size()) entries_.resize((2 * size_ + 6) * width_);
    return (*this)[size_++];
  }

  std::vector<N> entries_;  // May hold spare rows.
  std::size_t width_;
  std::size_t size_;
};

}  // namespace stratify::domains
