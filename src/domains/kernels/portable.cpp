#include <algorithm>

#include "domains/kernels/kernels.h"

namespace stratify::domains::kernels {
namespace {

void relax(std::int64_t* matrix, std::size_t rows, std::size_t width, const std::int64_t* offsets,
           const std::int64_t* through) {
  for (std::size_t i = 0; i < rows; ++i, matrix += width) {
    const std::int64_t offset = offsets[i];
    if (offset >= unreachable) continue;
    for (std::size_t j = 0; j < width; ++j) matrix[j] = std::min(matrix[j], offset + through[j]);
  }
}

void mark_zero_products(const Products& products, std::uint64_t* sets, std::size_t words) {
  const auto [rows, row_count, columns, column_count, width] = products;
  const std::size_t stride = Products::padded(column_count);
  for (std::size_t i = 0; i < row_count; ++i) {
    for (std::size_t j = 0; j < column_count; ++j) {
      std::int64_t sum = 0;
      for (std::size_t k = 0; k < width; ++k) sum += rows[i * width + k] * columns[k * stride + j];
      sets[i * words + j / 64] |= static_cast<std::uint64_t>(sum == 0) << (j % 64);
    }
  }
}

bool at_most_two_include(const std::uint64_t* sets, std::size_t count, std::size_t words,
                         const std::uint64_t* subset) {
  std::size_t found = 0;
  for (std::size_t i = 0; i < count && found <= 2; ++i, sets += words) {
    std::size_t w = 0;
    while (w < words && (subset[w] & ~sets[w]) == 0) ++w;
    found += w == words;
  }
  return found <= 2;
}

}  // namespace

const Kernels portable{"portable", relax, mark_zero_products, at_most_two_include};

}  // namespace stratify::domains::kernels
