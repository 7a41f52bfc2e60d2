// Each operator's range and encoding, against the values that it really takes.

#include <gtest/gtest.h>

#include <cmath>
#include <random>

#include "certify/range.h"
#include "certify/sketch.h"
#include "ir/fold.h"

namespace stratify::certify {
namespace {

using ir::Expr;
using ir::Op;

constexpr std::array integer_operators{Op::add,       Op::subtract,   Op::multiply,    Op::divide,
                                       Op::remainder, Op::shift_left, Op::shift_right, Op::bit_and,
                                       Op::bit_or,    Op::bit_xor};

int pick(std::mt19937& random, int low, int high) {
  return low + static_cast<int>(random() % (high - low + 1));
}

TEST(Range, CoversEveryIntegerResult) {
  std::mt19937 random(1);
  for (const Op op : integer_operators) {
    const Expr node = Expr::make(op, {Expr::variable(0, int32), Expr::variable(1, int32)});
    for (int round = 0; round < 500; ++round) {
      const int a = pick(random, -20, 20);
      const int b = pick(random, -20, 20);
      const int a_last = a + pick(random, 0, 3) * pick(random, 0, 5);
      const int b_last = b + pick(random, 0, 3) * pick(random, 0, 5);
      const Interval range =
          apply(node, Range::of(Interval{a, a_last}), Range::of(Interval{b, b_last})).integers;
      for (int x = a; x <= a_last; ++x) {
        for (int y = b; y <= b_last; ++y) {
          const std::optional<Integer> value = ir::apply(op, x, y);
          ASSERT_TRUE(value ? range.contains(*value) : range.is_all())
              << static_cast<int>(op) << ": " << x << ", " << y;
        }
      }
    }
  }
}

TEST(Range, CoversEveryFloatingResult) {
  const ir::Type type = ir::Type::floating(32);
  const std::vector<float> values{-INFINITY, -3e38F, -0.1F, -0.0F, 0.0F, 1e-45F, 7.0F, 3e38F, INFINITY};
  std::mt19937 random(1);
  const auto triple = [&] {
    std::array<float, 3> sorted{};
    for (float& value : sorted) value = values[random() % values.size()];
    std::ranges::sort(sorted);
    return sorted;
  };
  for (int round = 0; round < 5000; ++round) {
    const auto [a_low, a, a_high] = triple();
    const auto [b_low, b, b_high] = triple();
    for (const auto& [op, value] : {std::pair(Op::add, a + b), std::pair(Op::subtract, a - b),
                                    std::pair(Op::multiply, a * b), std::pair(Op::divide, a / b)}) {
      const Range range = apply(Expr::make(op, {Expr::variable(0, type), Expr::variable(1, type)}),
                                Range::reals(a_low, a_high, false), Range::reals(b_low, b_high, false));
      ASSERT_TRUE(std::isnan(value) ? range.has_nan : range.low <= value && value <= range.high)
          << a << ", " << b;
    }
  }
}

/// A value that only the solver can know, since its range is wide.
Expr hidden(Sketch& sketch, int value) {
  Expr variable = sketch.variable();
  const Expr twin = sketch.variable();
  sketch.assume(within(variable, -40, 40));
  sketch.assume(equal(variable + twin, number(2 * value)));
  sketch.assume(equal(variable, twin));
  return variable;
}

TEST(Encoding, NeverExcludesTheTrueResult) {
  std::mt19937 random(1);
  Sketch sketch;
  // Each claim is false, so each has a branch of its own.
  for (const Op op : integer_operators) {
    for (int round = 0; round < 12; ++round) {
      const int a = pick(random, -40, 40);
      const int b = pick(random, -12, 12);
      sketch.arm(0, number(1));
      const Expr result = Expr::make(op, {hidden(sketch, a), round % 2 == 0 ? number(b) : hidden(sketch, b)});
      const Integer value = ir::apply(op, a, b).value_or(12345);
      const ir::Type narrow = ir::Type::integer(pick(random, 3, 7), round % 4 < 2);
      sketch.claim(logical_or(not_equal(result, number(value)),
                              not_equal(Expr::convert(result, narrow), number(narrow.wrap(value)))));
    }
  }
  EXPECT_EQ(sketch.check().valid, 0U);
}

TEST(Encoding, IsExactWithAConstantOperand) {
  std::mt19937 random(1);
  Sketch sketch;
  for (const Op op : integer_operators) {
    for (int round = 0; round < 6; ++round) {
      const int a = pick(random, -40, 40);
      const int b = pick(random, 1, 12);
      sketch.arm(0, number(1));
      sketch.claim(equal(Expr::make(op, {hidden(sketch, a), number(b)}), number(*ir::apply(op, a, b))));
    }
  }
  EXPECT_TRUE(sketch.is_valid());
}

}  // namespace
}  // namespace stratify::certify
