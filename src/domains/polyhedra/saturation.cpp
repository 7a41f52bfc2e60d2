#include "domains/polyhedra/saturation.h"

#include <cstdlib>

#include "domains/kernels/kernels.h"

namespace stratify::domains::polyhedra {
namespace {

/// Fills `sets` with the vector kernel, unless the sizes of the entries leave room for an overflow.
bool saturate_unchecked(const Matrix<Word>& rows, const Matrix<Word>& columns, BitMatrix& sets) {
  const std::size_t width = rows.width();
  const std::size_t stride = kernels::Products::padded(columns.size());
  boost::container::small_vector<Word, 256> transposed(stride * width);
  Word largest_product = 0;
  for (std::size_t k = 0; k < width; ++k) {
    Word in_rows = 0;
    Word in_columns = 0;
    for (std::size_t i = 0; i < rows.size(); ++i) in_rows |= std::abs(rows[i][k]);
    for (std::size_t j = 0; j < columns.size(); ++j) {
      transposed[k * stride + j] = columns[j][k];
      in_columns |= std::abs(columns[j][k]);
    }
    Word term = 0;
    if (__builtin_mul_overflow(in_rows, in_columns, &term) ||
        __builtin_add_overflow(largest_product, term, &largest_product))
      return false;
  }
  kernels::best().mark_zero_products({rows[0], rows.size(), transposed.data(), columns.size(), width},
                                     sets[0], sets.width());
  return true;
}

}  // namespace

std::size_t count_bits(const std::uint64_t* set, std::size_t words) {
  std::size_t count = 0;
  for (std::size_t i = 0; i < words; ++i) count += std::popcount(set[i]);
  return count;
}

template <typename N>
BitMatrix saturation(const Matrix<N>& rows, const Matrix<N>& columns, Work& work, std::size_t spare) {
  work.spend(rows.size() * columns.size() * rows.width() * step_cost<N> / 8);
  BitMatrix result(words_for(columns.size() + spare), rows.size());
  if constexpr (std::is_same_v<N, Word>) {
    // For a few products, the transposition would cost more than the kernel saves.
    constexpr std::size_t few_products = 24;
    if (rows.size() * columns.size() > few_products && saturate_unchecked(rows, columns, result))
      return result;
  }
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
