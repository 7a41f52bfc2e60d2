#include "domains/grid.h"

#include <gtest/gtest.h>

#include <set>

#include "support.h"

namespace stratify::domains::testing {
namespace {

// Grids whose moduli divide the period are unions of classes, so one cube of points describes them exactly.
constexpr int period = 6;
using Points = std::set<Point>;

Points points_of(const Grid& grid) {
  const std::vector<Congruence> congruences = grid.congruences();
  Points result;
  for (const Point& point : cube(0, period - 1)) {
    if (holds_at(congruences, point)) result.insert(point);
  }
  return result;
}

Grid random_periodic(Dice& dice, Points& points) {
  Grid grid;
  points = points_of(grid);
  for (int count = dice.between(0, 3); count > 0; --count) {
    const LinearExpr expr = dice.expr();
    const int modulus = dice.one_in(3) ? period : dice.between(2, 3);
    grid.add(expr, modulus);
    std::erase_if(points, [&](const Point& point) { return !is_multiple(evaluate(expr, point), modulus); });
  }
  return grid;
}

TEST(Grid, IsExactOnPeriodicSets) {
  for (unsigned seed = 0; seed < 150; ++seed) {
    SCOPED_TRACE(seed);
    Dice dice(seed, {0, 1, 2});
    Points in_a;
    Points in_b;
    Grid a = random_periodic(dice, in_a);
    const Grid b = random_periodic(dice, in_b);
    ASSERT_EQ(points_of(a), in_a);
    EXPECT_EQ(a.is_bottom(), in_a.empty());
    EXPECT_EQ(leq(a, b), std::ranges::includes(in_b, in_a));

    Points in_both = in_a;
    std::erase_if(in_both, [&](const Point& point) { return !in_b.contains(point); });
    EXPECT_EQ(points_of(meet(a, b)), in_both);

    const VarId forgotten = dice.variable();
    Points cylinder;
    for (Point point : in_a)
      for (point[forgotten] = 0; point[forgotten] < period; point[forgotten] += 1) cylinder.insert(point);
    a.forget({forgotten});
    EXPECT_EQ(points_of(a), cylinder);
  }
}

Grid at(const Point& point) {
  Grid grid;
  for (VarId i = 0; i < point.size(); ++i) grid.assign(i, num(point[i]));
  return grid;
}

TEST(Grid, JoinsAndAssignmentsGiveTheBestResidues) {
  for (unsigned seed = 0; seed < 1000; ++seed) {
    SCOPED_TRACE(seed);
    Dice dice(seed, {0, 1, 2, 3}, seed % 3 == 0);
    std::vector<Point> points(dice.between(1, 5));
    Grid grid = Grid::bottom();
    for (Point& point : points) {
      point = {dice.number(9), dice.number(9), dice.number(1), dice.number(9)};
      grid = join(grid, at(point));
    }
    const VarId target = dice.variable();
    const LinearExpr value = dice.expr();
    grid.assign(target, value);
    for (Point& point : points) point[target] = evaluate(value, point);

    const LinearExpr probe = dice.expr();
    const Residue residue = grid.residue(probe);
    Integer modulus;
    for (const Point& point : points)
      modulus = gcd(modulus, evaluate(probe, point) - evaluate(probe, points[0]));
    EXPECT_EQ(residue.modulus, modulus);
    EXPECT_TRUE(is_multiple(evaluate(probe, points[0]) - residue.remainder, modulus));

    Grid rebuilt;
    for (const auto& congruence : grid.congruences()) rebuilt.add(congruence.expr, congruence.modulus);
    EXPECT_TRUE(same_set(rebuilt, grid));
  }
}

TEST(Grid, KeepsFactsModuloTheWordSizes) {
  for (const unsigned bits : {32U, 64U}) {
    // x += 3 and y += 6, each wrapping by an unknown multiple of 2^bits.
    const Integer modulus = Integer::power_of_two(bits);
    Grid head = at({0, 1});
    for (int round = 0; round < 4; ++round) {
      Grid next = head;
      next.assign(0, var(0) + var(2, modulus) + 3);
      next.assign(1, var(1) + var(3, modulus) + 6);
      next.forget({2, 3});
      EXPECT_EQ(leq(next, head), round > 0);
      head = widen(head, join(head, next));
    }
    EXPECT_EQ(head.residue(var(1) - var(0, 2)), (Residue{modulus, 1}));
  }
}

TEST(Grid, EqualitiesWithoutIntegerSolutionsAreEmpty) {
  Grid grid;
  grid.add(var(0) - var(1, 2), 0);
  EXPECT_EQ(grid.residue(var(0) + 5), (Residue{2, 1}));
  grid.add(var(0) - var(2, 4) + 1, 0);
  EXPECT_TRUE(grid.is_bottom());
}

}  // namespace
}  // namespace stratify::domains::testing
