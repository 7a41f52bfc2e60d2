#include "domains/simplex.h"

#include <gtest/gtest.h>

#include "support.h"

namespace stratify::domains::testing {
namespace {

std::vector<Constraint> random_system(Dice& dice, int most) {
  std::vector<Constraint> system;
  for (int count = dice.between(0, most); count > 0; --count) {
    system.push_back(dice.constraint());
    if (dice.one_in(2)) system.back().expr = system.back().expr + 5;
  }
  return system;
}

TEST(Simplex, AgreesWithTheVerticesOfThePolyhedron) {
  for (unsigned seed = 0; seed < 4000; ++seed) {
    Dice dice(seed, {1, 4, 9, 16, UINT32_MAX}, seed % 4 == 0);
    const std::vector<Constraint> system = random_system(dice, 14);
    Relations polyhedron = native_polyhedra(Widening::standard, unlimited);
    polyhedron.add_all(system);
    const LinearExpr objective = dice.expr();
    ASSERT_EQ(is_infeasible(system), polyhedron.is_bottom()) << seed;
    ASSERT_EQ(to_string(bounds(system, objective)), to_string(polyhedron.bounds(objective))) << seed;
  }
}

TEST(Simplex, CoversEveryIntegerSolutionWithAnyBudget) {
  const std::vector<Point> points = cube(-3, 3);
  for (unsigned seed = 0; seed < 300; ++seed) {
    Dice dice(seed, {0, 1, 2});
    const std::vector<Constraint> system = random_system(dice, 7);
    const LinearExpr objective = dice.expr();
    const Interval range = bounds(system, objective, seed % 4);
    for (const Point& point : points) {
      if (!holds_at(system, point)) continue;
      ASSERT_TRUE(range.contains(evaluate(objective, point))) << seed;
    }
  }
}

TEST(Simplex, SolvesALongDegenerateChain) {
  std::vector<Constraint> system{le(num(0), var(0)), le(var(59), num(1000))};
  for (VarId variable = 0; variable < 60; ++variable)
    for (VarId gap = 1; gap <= 3 && variable + gap < 60; ++gap)
      system.push_back(le(var(variable) + gap, var(variable + gap)));
  EXPECT_EQ(bounds(system, var(30)), (Interval{30, 971}));
  system.push_back(le(var(50), var(10) + 39));
  EXPECT_TRUE(is_infeasible(system));
}

TEST(Simplex, RoundsInwards) {
  const std::vector<Constraint> system{le(num(1), var(0, 3)), le(var(0, 3), num(2))};
  EXPECT_FALSE(is_infeasible(system));
  EXPECT_TRUE(bounds(system, var(0)).is_empty());
  EXPECT_EQ(bounds(system, var(0, 7)), (Interval{3, 4}));
}

}  // namespace
}  // namespace stratify::domains::testing
