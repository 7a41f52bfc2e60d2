#include "memory/facts/strided.h"

#include <gtest/gtest.h>

#include <vector>

namespace stratify::memory {
namespace {

Strided steps(std::int64_t first, std::int64_t stride, std::int64_t count) {
  return Strided::point(first) + Strided::range(0, count - 1) * Strided::point(stride);
}

std::vector<Strided> samples() {
  std::vector<Strided> all{Strided::all(), Strided::range(3, Strided::infinity) * Strided::point(-2)};
  for (const int first : {-7, 0, 2}) {
    for (const int stride : {1, 3, 4}) {
      for (const int count : {1, 3}) all.push_back(steps(first, stride, count));
    }
  }
  return all;
}

std::vector<std::int64_t> small_members(const Strided& set) {
  std::vector<std::int64_t> members;
  for (std::int64_t value = -12; value <= 12; ++value) {
    if (set.contains(value)) members.push_back(value);
  }
  return members;
}

TEST(Strided, OperationsCoverTheirMembers) {
  for (const Strided& a : samples()) {
    for (const Strided& b : samples()) {
      EXPECT_TRUE(join(a, b).includes(a) && join(a, b).includes(b));
      for (const std::int64_t x : small_members(a)) {
        EXPECT_TRUE(a.wrapped(ir::Type::integer(3, false)).contains(x & 7));
        for (const std::int64_t y : small_members(b)) {
          EXPECT_TRUE((a + b).contains(x + y) && (a - b).contains(x - y) && (a * b).contains(x * y));
          EXPECT_TRUE(x + 2 <= y || y + 4 <= x || overlaps({a, 2}, {b, 4}).contains(x - y));
        }
      }
    }
  }
}

TEST(Strided, HugeValuesLoseTheirBoundAndNothingElse) {
  const Strided huge = Strided::point(std::int64_t{1} << 59) * Strided::point(1024);
  EXPECT_FALSE(huge.is_finite());
  EXPECT_GT(huge.low(), 0);
  EXPECT_TRUE((huge - huge).contains(0));
  EXPECT_TRUE(huge.wrapped(ir::Type::integer(64, false)).contains(0));
}

TEST(Strided, FieldsOfAnArrayOfStructsStayApart) {
  const Span keys{steps(0, 12, 100), 4};
  EXPECT_FALSE(may_overlap(keys, {steps(4, 12, 100), 8}));
  EXPECT_TRUE(is_aligned(keys, {steps(0, 4, 300), 4}));
  EXPECT_FALSE(is_aligned(keys, {steps(0, 2, 600), 4}));
}

}  // namespace
}  // namespace stratify::memory
