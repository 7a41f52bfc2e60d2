// Highway compiles this file once for each instruction set.
#include <algorithm>
#include <array>
#include <bit>

#include "domains/kernels/kernels.h"

// Only what `available` can choose is worth compiling.
#define HWY_DISABLED_TARGETS (HWY_SSSE3 | HWY_SSE4 | HWY_SVE | HWY_SVE2 | HWY_SVE_256 | HWY_SVE2_128)
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "domains/kernels/vector.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace stratify::domains::kernels::HWY_NAMESPACE {

#if HWY_TARGET != HWY_SCALAR && HWY_TARGET != HWY_EMU128

namespace hn = hwy::HWY_NAMESPACE;

// With at most eight lanes a mask fits one byte.
constexpr std::size_t most_lanes = 8;

template <typename Tag>
HWY_INLINE std::uint64_t equal_lanes(Tag tag, hn::Vec<Tag> a, hn::Vec<Tag> b) {
  std::array<std::uint8_t, 8> bytes{};
  hn::StoreMaskBits(tag, hn::Eq(a, b), bytes.data());
  return bytes[0];
}

void relax(std::int64_t* matrix, std::size_t rows, std::size_t width, const std::int64_t* offsets,
           const std::int64_t* through) {
  const hn::CappedTag<std::int64_t, most_lanes> tag;
  const std::size_t lanes = hn::Lanes(tag);
  for (std::size_t i = 0; i < rows; ++i, matrix += width) {
    const std::int64_t offset = offsets[i];
    if (offset >= unreachable) continue;
    std::size_t j = 0;
    for (; j + lanes <= width; j += lanes) {
      const auto path = hn::Add(hn::Set(tag, offset), hn::LoadU(tag, through + j));
      hn::StoreU(hn::Min(hn::LoadU(tag, matrix + j), path), tag, matrix + j);
    }
    for (; j < width; ++j) matrix[j] = std::min(matrix[j], offset + through[j]);
  }
}

void mark_zero_products(const Products& products, std::uint64_t* sets, std::size_t words) {
  const auto [rows, row_count, columns, column_count, width] = products;
  const hn::CappedTag<std::int64_t, most_lanes> tag;
  const std::size_t lanes = hn::Lanes(tag);
  const std::size_t stride = Products::padded(column_count);
  for (std::size_t j = 0; j < column_count; j += lanes) {
    const std::uint64_t present = (std::uint64_t{1} << std::min(lanes, column_count - j)) - 1;
    for (std::size_t i = 0; i < row_count; ++i) {
      auto sum = hn::Zero(tag);
      for (std::size_t k = 0; k < width; ++k)
        sum = hn::Add(sum,
                      hn::Mul(hn::Set(tag, rows[i * width + k]), hn::LoadU(tag, columns + k * stride + j)));
      sets[i * words + j / 64] |= (equal_lanes(tag, sum, hn::Zero(tag)) & present) << (j % 64);
    }
  }
}

bool at_most_two_include(const std::uint64_t* sets, std::size_t count, std::size_t words,
                         const std::uint64_t* subset) {
  const hn::CappedTag<std::uint64_t, most_lanes> tag;
  const std::size_t lanes = hn::Lanes(tag);
  if (words > lanes) return portable.at_most_two_include(sets, count, words, subset);
  // A vector holds several sets. One includes the subset if all of its lanes do.
  std::array<std::uint64_t, most_lanes> repeated{};
  std::uint64_t first_lanes = 0;
  for (std::size_t lane = 0; lane < lanes; ++lane) {
    repeated[lane] = subset[lane & (words - 1)];
    first_lanes |= static_cast<std::uint64_t>((lane & (words - 1)) == 0) << lane;
  }
  const auto wanted = words == 1 ? hn::Set(tag, *subset) : hn::LoadU(tag, repeated.data());
  const std::size_t size = count * words;
  std::size_t found = 0;
  std::size_t at = 0;
  for (; at + lanes <= size && found <= 2; at += lanes) {
    std::uint64_t hits = equal_lanes(tag, hn::And(hn::LoadU(tag, sets + at), wanted), wanted);
    for (std::size_t shift = 1; shift < words; shift *= 2) hits &= hits >> shift;
    found += std::popcount(hits & first_lanes);
  }
  for (; at < size && found <= 2; at += words) {
    std::uint64_t missing = 0;
    for (std::size_t w = 0; w < words; ++w) missing |= subset[w] & ~sets[at + w];
    found += missing == 0;
  }
  return found <= 2;
}

Kernels table() { return {hwy::TargetName(HWY_TARGET), relax, mark_zero_products, at_most_two_include}; }

#endif

}  // namespace stratify::domains::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace stratify::domains::kernels {

// Highway's own dispatch is in its shared library, which spends milliseconds calibrating a timer as it loads.
std::vector<Kernels> available() {
  std::vector<Kernels> result{portable};
#if HWY_TARGETS & HWY_AVX2
  if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("bmi2")) result.push_back(N_AVX2::table());
#endif
#if HWY_TARGETS & HWY_AVX3
  if (__builtin_cpu_supports("avx512vl") && __builtin_cpu_supports("avx512dq") &&
      __builtin_cpu_supports("avx512bw"))
    result.push_back(N_AVX3::table());
#endif
#if HWY_STATIC_TARGET == HWY_NEON
  result.push_back(N_NEON::table());
#endif
  return result;
}

}  // namespace stratify::domains::kernels
#endif
