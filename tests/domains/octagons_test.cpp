#include <gtest/gtest.h>

#include "support.h"

namespace stratify::domains::testing {
namespace {

const Relations everything = Relations::make(DomainKind::octagon);

/// Every `±x` and `±x ± y` on three variables.
std::vector<LinearExpr> directions() {
  std::vector<LinearExpr> result;
  for (VarId x = 0; x < 3; ++x) {
    for (const int sign : {1, -1}) {
      result.push_back(var(x, sign));
      for (VarId y = 0; y < x; ++y)
        result.insert(result.end(), {var(x, sign) + var(y), var(x, sign) - var(y)});
    }
  }
  return result;
}

struct SampledOctagon {
  Relations octagon = everything;
  std::vector<Point> points = cube(-3, 3);

  explicit SampledOctagon(Dice& dice) {
    const std::vector<LinearExpr> all = directions();
    std::vector<Constraint> constraints;
    for (int count = dice.between(0, 6); count > 0; --count)
      constraints.push_back({all[dice.between(0, 17)] + dice.between(-1, 3), dice.one_in(8)});
    const bool bounds_come_first = dice.one_in(2);
    for (VarId x = 0; x < 3; ++x)
      constraints.insert(bounds_come_first ? constraints.begin() : constraints.end(),
                         {le(num(-3), var(x)), le(var(x), num(3))});
    for (const Constraint& constraint : constraints) {
      octagon.add(constraint);
      std::erase_if(points, [&](const Point& point) { return !holds_at(constraint, point); });
    }
  }
};

/// The octagon must be the least one round the points, with every bound attained.
void expect_hull(const Relations& octagon, const std::vector<Point>& points) {
  EXPECT_EQ(octagon.is_bottom(), points.empty());
  for (const LinearExpr& direction : directions()) {
    Interval hull = Interval::empty();
    for (const Point& point : points) hull = join(hull, Interval::point(evaluate(direction, point)));
    ASSERT_EQ(to_string(octagon.bounds(direction)), to_string(hull)) << to_string(direction) << show(octagon);
  }
}

TEST(Octagons, AreTheBestApproximationsOfTheirPoints) {
  for (unsigned seed = 0; seed < 250 && !HasFailure(); ++seed) {
    SCOPED_TRACE(seed);
    Dice dice(seed, {0, 1, 2});
    SampledOctagon a(dice);
    const SampledOctagon b(dice);
    expect_hull(a.octagon, a.points);
    std::vector<Point> both;
    std::vector<Point> either;
    std::ranges::set_intersection(a.points, b.points, std::back_inserter(both));
    std::ranges::set_union(a.points, b.points, std::back_inserter(either));
    expect_hull(meet(a.octagon, b.octagon), both);
    expect_hull(join(a.octagon, b.octagon), either);
    EXPECT_EQ(leq(a.octagon, b.octagon), both == a.points);

    const VarId target = dice.variable();
    const int sign = dice.between(-1, 1);
    const VarId source = dice.variable();
    const LinearExpr value = var(source, sign) + dice.between(-2, 2);
    a.octagon.assign(target, value);
    for (Point& point : a.points) point[target] = evaluate(value, point);
    expect_hull(a.octagon, a.points);
  }
}

TEST(Octagons, ClosureIsIntegerTight) {
  EXPECT_TRUE(with(everything, {eq(var(0), var(1)), eq(var(0) + var(1), num(1))}).is_bottom());
  EXPECT_EQ(with(everything, {le(var(0), var(1)), le(var(0) + var(1), num(3))}).bounds(var(0)).high, 1);
}

TEST(Octagons, UnrelatedVariablesStayApart) {
  const Relations value = with(everything, {le(var(0), var(1)), le(num(0), var(0)), le(var(1), num(9)),
                                            le(num(0), var(2)), le(var(2), num(5))});
  EXPECT_EQ(value.constraints_around({2}).size(), 2);
}

/// The widenings that `x` and `y` take to settle when they rise in turn and stay within one of each other.
int widenings_to_settle(bool closes_iterates, int most) {
  const auto up_to = [](int x, int y) {
    return with(everything, {le(var(0), var(1) + 1), le(var(1), var(0) + 1), le(num(0), var(0)),
                             le(num(0), var(1)), le(var(0), num(x)), le(var(1), num(y))});
  };
  Relations iterate = up_to(1, 2);
  for (int count = 0; count < most; ++count) {
    const Relations next = count % 2 == 0 ? up_to(count + 3, count + 2) : up_to(count + 2, count + 3);
    if (leq(next, iterate)) return count;
    iterate = widen(iterate, join(iterate, next));
    if (!closes_iterates) continue;
    const std::vector<Constraint> closed = iterate.constraints();
    iterate = everything;
    iterate.add_all(closed);
  }
  return most;
}

TEST(Octagons, WideningDivergesOnlyIfItsIteratesAreClosed) {
  EXPECT_EQ(widenings_to_settle(false, 200), 2);
  EXPECT_EQ(widenings_to_settle(true, 200), 200);
}

// The step of the paper's lemma: widening a stratum keeps no bound that widening the whole does not.
TEST(Octagons, WideningAStratumAddsNothing) {
  for (unsigned seed = 0; seed < 200; ++seed) {
    Dice dice(seed, {0, 1, 2});
    const Relations a = SampledOctagon(dice).octagon;
    const Relations b = join(a, SampledOctagon(dice).octagon);
    const Relations whole = widen(a, b);
    const Relations lower = widen(project(a, {0, 1}), project(b, {0, 1}));
    EXPECT_TRUE(same_set(meet(whole, lower), whole)) << seed;
  }
}

}  // namespace
}  // namespace stratify::domains::testing
