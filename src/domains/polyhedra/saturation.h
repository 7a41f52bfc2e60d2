#pragma once

#include <bit>
#include <cstdint>

#include "domains/budget.h"
#include "domains/rows.h"

namespace stratify::domains::polyhedra {

/// A set of small numbers in each row.
using BitMatrix = Matrix<std::uint64_t>;

inline std::size_t words_for(std::size_t bits) { return std::bit_ceil((bits + 63) / 64); }
inline void set_bit(std::uint64_t* set, std::size_t bit) { set[bit / 64] |= std::uint64_t{1} << (bit % 64); }

inline bool is_subset(const std::uint64_t* a, const std::uint64_t* b, std::size_t words) {
  for (std::size_t i = 0; i < words; ++i)
    if ((a[i] & ~b[i]) != 0) return false;
  return true;
}

std::size_t count_bits(const std::uint64_t* set, std::size_t words);

/// For each of `rows`, the `columns` that it saturates: those with which its scalar product is zero. The
/// sets have room for `spare` more members.
template <typename N>
BitMatrix saturation(const Matrix<N>& rows, const Matrix<N>& columns, Work& work, std::size_t spare = 0);

BitMatrix transpose(const BitMatrix& matrix, std::size_t columns);

}  // namespace stratify::domains::polyhedra
