#include <gtest/gtest.h>

#include <random>

#include "ir/fold.h"
#include "values/domain/arithmetic.h"
#include "values/domain/widening.h"

namespace stratify::values {
namespace {

using ir::Op;

/// Sets of every shape, each with some of its members.
class Sets {
 public:
  struct Sample {
    Ints set;
    std::vector<Wide> members;
  };

  Wide number() {
    const Wide small = static_cast<Wide>(random_() % 41) - 20;
    const unsigned kind = random_() % 8;
    if (kind < 4) return small * (kind == 0 ? 8 : 1);
    return (kind == 4 ? -1 : 1) * (Wide{1} << std::array{7, 8, 16, 31, 32, 63, 64}[random_() % 7]) +
           small / 8;
  }

  Sample next() {
    Sample sample;
    if (random_() % 2 == 0) {
      for (unsigned count = 1 + random_() % 4; count > 0; --count) {
        sample.members.push_back(number());
        sample.set = join(sample.set, Ints::point(sample.members.back()));
      }
      return sample;
    }
    const Wide low = number();
    const Wide stride = std::array{1, 1, 2, 3, 4, 16}[random_() % 6];
    const Wide steps = std::array{3, 63, 64, 300, 1 << 20}[random_() % 5];
    sample.set = Ints::range(low, low + steps * stride, stride);
    sample.members = {low, low + steps * stride, low + stride * (random_() % steps), low + stride};
    return sample;
  }

 private:
  std::mt19937 random_{1};
};

bool has(const Ints& set, const Integer& value) { return set.includes(Ints::of(value)); }

TEST(Ints, FormALattice) {
  Sets sets;
  for (int round = 0; round < 20'000; ++round) {
    const auto [a, in_a] = sets.next();
    const auto [b, in_b] = sets.next();
    const Ints both = join(a, b);
    const Wide other = sets.number();
    ASSERT_TRUE(both.includes(a) && both.includes(b));
    ASSERT_TRUE(Widening()(a, both, 8).includes(both));
    for (const Wide x : in_a) {
      ASSERT_TRUE(a.contains(x) && both.contains(x));
      ASSERT_TRUE(!b.includes(a) || b.contains(x));
      ASSERT_TRUE(meet(a, b).contains(x) || !b.contains(x));
      ASSERT_TRUE(x == other || a.without(other).contains(x));
      ASSERT_EQ(a.clipped(other, Ints::infinity).contains(x), x >= other);
    }
  }
}

TEST(Ints, OperatorsCoverTheirResults) {
  Sets sets;
  for (int round = 0; round < 4000; ++round) {
    const auto [a, in_a] = sets.next();
    const auto [b, in_b] = sets.next();
    for (auto op = static_cast<unsigned>(Op::add); op <= static_cast<unsigned>(Op::not_equal); ++op) {
      const Ints results = apply(static_cast<Op>(op), a, b);
      for (const Wide x : in_a) {
        for (const Wide y : in_b) {
          const std::optional<Integer> exact = ir::apply(static_cast<Op>(op), to_integer(x), to_integer(y));
          ASSERT_TRUE(!exact || has(results, *exact))
              << to_integer(x).to_string() << " op " << op << " " << to_integer(y).to_string();
        }
      }
    }
    for (const ir::Type type :
         {ir::Type::integer(8, true), ir::Type::integer(16, false), ir::Type::integer(64, true)}) {
      for (const Wide x : in_a) ASSERT_TRUE(has(wrap(a, type), type.wrap(to_integer(x))));
    }
  }
}

TEST(Ints, KeepSmallSetsAndResidues) {
  const Ints sizes = Ints::of(std::array<Wide, 3>{4, 8, 32});
  EXPECT_EQ(sizes.count(), 3);
  EXPECT_FALSE((sizes * Ints::point(3)).contains(36));
  EXPECT_EQ(wrap(Ints::range(0, Wide{1} << 40, 8), ir::Type::integer(16, false)), Ints::range(0, 65528, 8));
  EXPECT_FALSE(Ints::range(-1000, 1000).without(0).contains(0));
}

TEST(Landmarks, BelongToTheValueThatMetThem) {
  Landmarks landmarks;
  landmarks.note(Ints::range(0, 2), 25);
  landmarks.note(Ints::range(0, 500), 600);
  const Widening widening{&landmarks};
  EXPECT_EQ(widening(Ints::range(0, 1), Ints::range(0, 2), 4), Ints::range(0, 24));
  EXPECT_EQ(widening(Ints::range(0, 100), Ints::range(0, 101), 4), Ints::range(0, INT32_MAX));
}

}  // namespace
}  // namespace stratify::values
