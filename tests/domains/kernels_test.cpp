#include "domains/kernels/kernels.h"

#include <gtest/gtest.h>

#include "support.h"

namespace stratify::domains::testing {
namespace {

/// Runs each test on every vector instruction set that this processor has.
class Kernels : public ::testing::TestWithParam<std::size_t> {
 protected:
  template <typename T>
  std::vector<T> numbers(std::size_t count, int low, int high, T scale = 1) {
    std::vector<T> result(count);
    for (T& number : result) number = dice_.between(low, high) * scale;
    return result;
  }

  kernels::Kernels vector_ = kernels::available()[GetParam()];
  Dice dice_{1, {}};
};

TEST_P(Kernels, RelaxAsThePortableOneDoes) {
  for (std::size_t size = 1; size <= 35; ++size) {
    auto expected = numbers<std::int64_t>(size * size, -9, 9, 1LL << 40);
    auto actual = expected;
    auto offsets = numbers<std::int64_t>(size, -9, 9, 1LL << 39);
    const auto through = numbers<std::int64_t>(size, -9, 9, 1LL << 39);
    offsets[size / 2] = kernels::unreachable;
    kernels::portable.relax(expected.data(), size, size, offsets.data(), through.data());
    vector_.relax(actual.data(), size, size, offsets.data(), through.data());
    EXPECT_EQ(actual, expected);
  }
}

TEST_P(Kernels, FindTheSameZeroProducts) {
  for (std::size_t count = 1; count <= 128; ++count) {
    const std::size_t width = 1 + count % 7;
    const auto rows = numbers<std::int64_t>(5 * width, -2, 2, (1LL << 33) + 1);
    const auto columns = numbers<std::int64_t>(kernels::Products::padded(count) * width, -2, 2, 1 << 20);
    const kernels::Products products{rows.data(), 5, columns.data(), count, width};
    std::vector<std::uint64_t> expected(10);
    auto actual = expected;
    kernels::portable.mark_zero_products(products, expected.data(), 2);
    vector_.mark_zero_products(products, actual.data(), 2);
    EXPECT_EQ(actual, expected);
  }
}

TEST_P(Kernels, CountTheSameSupersets) {
  for (const std::size_t words : {1, 2, 4, 8, 16}) {
    for (std::size_t trial = 0; trial < 400; ++trial) {
      const std::size_t count = trial % 40;
      const auto sets = numbers<std::uint64_t>(count * words, 0, 15, 1ULL << 60);
      std::vector<std::uint64_t> subset(words);
      for (int bit = 60; bit < 63; ++bit)
        subset[dice_.between(0, static_cast<int>(words) - 1)] |= 1ULL << bit;
      EXPECT_EQ(vector_.at_most_two_include(sets.data(), count, words, subset.data()),
                kernels::portable.at_most_two_include(sets.data(), count, words, subset.data()));
    }
  }
}

GTEST_ALLOW_UNINSTANTIATED_PARAMETERIZED_TEST(Kernels);
INSTANTIATE_TEST_SUITE_P(, Kernels, ::testing::Range<std::size_t>(1, kernels::available().size()),
                         [](const auto& target) {
                           return std::string(kernels::available()[target.param].name);
                         });

}  // namespace
}  // namespace stratify::domains::testing
