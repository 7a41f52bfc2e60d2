#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

namespace stratify::domains::kernels {

/// `relax` skips the rows whose offset is this large.
constexpr std::int64_t unreachable = std::int64_t{1} << 60;

/// The operands of a table of scalar products, none of which may overflow.
struct Products {
  const std::int64_t* rows;  ///< `row_count` vectors of `width` entries.
  std::size_t row_count;
  const std::int64_t* columns;  ///< Entry `k` of vector `j` is at `k * padded(column_count) + j`.
  std::size_t column_count;
  std::size_t width;

  static constexpr std::size_t padded(std::size_t count) { return (count + 7) / 8 * 8; }
};

/// The hot loops for one instruction set. All sets give the same results.
struct Kernels {
  const char* name;
  /// One step of a shortest-path closure: lowers each `matrix[i][j]` to `offsets[i] + through[j]`. No sum
  /// may overflow.
  void (*relax)(std::int64_t* matrix, std::size_t rows, std::size_t width, const std::int64_t* offsets,
                const std::int64_t* through);
  /// Sets bit `j` of set `i` wherever row `i` times column `j` is zero. Each set has `words` words.
  void (*mark_zero_products)(const Products& products, std::uint64_t* sets, std::size_t words);
  /// Whether at most two of the sets include `subset`. Each has `words` words, a power of two.
  bool (*at_most_two_include)(const std::uint64_t* sets, std::size_t count, std::size_t words,
                              const std::uint64_t* subset);
};

/// Plain C++.
extern const Kernels portable;

/// What this processor can run, from `portable` to the widest vectors.
std::vector<Kernels> available();

inline const Kernels& best() {
  static const Kernels widest = available().back();
  return widest;
}

}  // namespace stratify::domains::kernels
