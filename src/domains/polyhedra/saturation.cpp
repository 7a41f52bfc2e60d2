#include "domains/polyhedra/saturation.h"

#include <bit>

namespace stratify::domains::polyhedra {

std::size_t count_bits(const std::uint64_t* set, std::size_t words) {
  std::size_t count = 0;
  for (std::size_t i = 0; i < words; ++i) count += std::popcount(set[i]);
  return count;
}

template <typename N>
BitMatrix saturation(const Matrix<N>& rows, const Matrix<N>& columns, Work& work, std::size_t spare) {
  work.spend(rows.size() * columns.size() * rows.width() * step_cost<N> / 8);
  BitMatrix result(words_for(columns.size() + spare), rows.size());
  for (std::size_t i = 0; i < rows.size(); ++i)
    for (std::size_t j = 0; j < columns.size(); ++j)
      if (dot(rows[i], columns[j], rows.width()) == 0) set_bit(result[i], j);
  return result;
}

template BitMatrix saturation(const Matrix<Word>&, const Matrix<Word>&, Work&, std::size_t);
template BitMatrix saturation(const Matrix<Integer>&, const Matrix<Integer>&, Work&, std::size_t);

BitMatrix transpose(const BitMatrix& matrix, std::size_t columns) {
  BitMatrix result(words_for(matrix.size()), columns);
  for (std::size_t row = 0; row < matrix.size(); ++row)
    for (std::size_t word = 0; word < matrix.width(); ++word)
      for (std::uint64_t bits = matrix[row][word]; bits != 0; bits &= bits - 1)
        set_bit(result[64 * word + std::countr_zero(bits)], row);
  return result;
}

}  // namespace stratify::domains::polyhedra
