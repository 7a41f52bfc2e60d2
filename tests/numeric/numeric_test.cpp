#include <gmpxx.h>
#include <gtest/gtest.h>

#include <random>

#include "numeric/interval.h"
#include "numeric/linear.h"

namespace stratify {
namespace {

/// Values around each size at which the representation changes.
std::vector<mpz_class> edge_values() {
  std::vector<mpz_class> values;
  for (const unsigned bits : {0, 1, 31, 62, 63, 64, 125, 126, 127, 128, 200}) {
    for (const int step : {-1, 0, 1}) {
      const mpz_class value = (mpz_class(1) << bits) + step;
      values.insert(values.end(), {value, -value});
    }
  }
  return values;
}

TEST(Integer, AgreesWithGmpAcrossRepresentations) {
  for (const mpz_class& x : edge_values()) {
    const Integer a = *Integer::parse(x.get_str());
    EXPECT_EQ((a << 70).to_string(), mpz_class(x << 70).get_str());
    EXPECT_EQ((a >> 63).to_string(), mpz_class(x >> 63).get_str());
    for (const mpz_class& y : edge_values()) {
      const Integer b = *Integer::parse(y.get_str());
      const auto expect = [&](const Integer& ours, const mpz_class& theirs) {
        EXPECT_EQ(ours, *Integer::parse(theirs.get_str())) << x << ", " << y;
      };
      expect(a + b, x + y);
      expect(a - b, x - y);
      expect(a * b, x * y);
      expect(a & b, x & y);
      expect(a | b, x | y);
      expect(a ^ b, x ^ y);
      expect(gcd(a, b), gcd(x, y));
      EXPECT_EQ(a < b, x < y);
      if (y == 0) continue;
      expect(a / b, x / y);
      expect(a % b, x % y);
    }
  }
}

TEST(Integer, RoundsAsNamed) {
  EXPECT_EQ(floor_divide(-7, 2), -4);
  EXPECT_EQ(ceil_divide(-7, 2), -3);
  EXPECT_EQ(modulo(-7, -4), 1);
  EXPECT_FALSE(Integer::parse("1e3"));
}

TEST(Interval, AProductHoldsEveryProductOfMembers) {
  std::mt19937 random(1);
  const auto end = [&] {
    return random() % 5 == 0 ? std::nullopt : std::optional<Integer>(static_cast<int>(random() % 9) - 4);
  };
  for (int round = 0; round < 500; ++round) {
    const Interval a{end(), end()};
    const Interval b{end(), end()};
    for (int x = -6; x <= 6; ++x) {
      for (int y = -6; y <= 6; ++y)
        ASSERT_TRUE(!a.contains(x) || !b.contains(y) || (a * b).contains(x * y))
            << to_string(a) << to_string(b);
    }
  }
}

TEST(Constraint, TighteningKeepsTheIntegerSolutions) {
  EXPECT_EQ(tighten(Constraint::at_least_zero(LinearExpr::of(0, 2) - 1)),
            Constraint::at_least_zero(LinearExpr::of(0) - 1));
  EXPECT_EQ(tighten(Constraint::zero(LinearExpr::of(0, 2) - 1)), Constraint::at_least_zero(LinearExpr(-1)));
}

}  // namespace
}  // namespace stratify
