#include <gtest/gtest.h>

#include "support.h"

namespace stratify::domains::testing {
namespace {

constexpr VarId i = 0;
constexpr VarId j = 1;

/// The head of `do { j += i; i++; } while (i <= 5)` after one more pass from `head`.
Relations pass(const Relations& head) {
  Relations next = head;
  next.assign(j, var(j) + var(i));
  next.assign(i, var(i) + 1);
  next.add(le(var(i), num(5)));
  return join(with(head.top(), {eq(var(i), num(1)), eq(var(j), num(0))}), next);
}

/// The iterates of widening up to `known`, then of two descents.
std::vector<Relations> iterates(Widening widening, const Relations& known) {
  std::vector<Relations> all{pass(native_polyhedra(widening).bottom())};
  while (!leq(meet(pass(all.back()), known), all.back()))
    all.push_back(meet(widen(all.back(), join(all.back(), meet(pass(all.back()), known))), known));
  for (int descent = 0; descent < 2; ++descent) all.push_back(meet(pass(all.back()), all.back()));
  return all;
}

void expect_set(const Relations& value, std::initializer_list<Constraint> constraints) {
  EXPECT_TRUE(same_set(value, with(Relations(), constraints))) << show(value);
}

TEST(Polyhedra, StandardWideningLosesTheLowerBoundOfThePapersLoop) {
  const std::vector<Relations> u = iterates(Widening::standard, Relations());
  ASSERT_EQ(u.size(), 7);
  expect_set(u[1], {eq(var(i) - var(j), num(1)), le(num(1), var(i))});
  expect_set(u[2], {le(var(i) - 1, var(j)), le(num(7), var(i, 7) - var(j, 4))});
  expect_set(u[3], {le(var(i) - 1, var(j))});
  expect_set(u[4], {});
  expect_set(u[6], {le(var(i), num(5))});
}

TEST(Polyhedra, Bhrz03GivesThePapersLoopOneMoreFacetOnlyWithAStratum) {
  expect_set(iterates(Widening::bhrz03, Relations()).back(), {le(var(i), num(5))});
  const Relations known = with(Relations(), {le(num(1), var(i)), le(var(i), num(5))});
  const Constraint fourth_facet = le(var(i, 4) - 10, var(j));
  EXPECT_FALSE(iterates(Widening::standard, known).back().entails(fourth_facet));
  expect_set(iterates(Widening::bhrz03, known).back(),
             {le(num(1), var(i)), le(var(i), num(5)), le(var(i) - 1, var(j)), le(var(i, 2) - 3, var(j)),
              le(var(i, 3) - 6, var(j)), fourth_facet});
}

Relations unit_cube(VarId dimensions) {
  Relations cube;
  for (VarId v = 0; v < dimensions; ++v) cube = with(cube, {le(num(0), var(v)), le(var(v), num(1))});
  return cube;
}

TEST(Polyhedra, UnrelatedRangesStayApartAndExact) {
  Relations before = unit_cube(1000);
  before.assign(2000, num(0));
  before.assign(2001, num(0));
  Relations after = before;
  after.assign(2000, num(1));
  after.assign(2001, num(2));
  const Relations head = widen(before, join(before, after));
  EXPECT_TRUE(head.entails(eq(var(2001), var(2000, 2))));
  EXPECT_TRUE(leq(head, unit_cube(1000)));
  EXPECT_EQ(head.constraints_around({2000}).size(), 2);
}

TEST(Polyhedra, ABlockSplitsWhenItsLinkIsForgotten) {
  Relations value = with(unit_cube(3), {le(var(0), var(1)), le(var(2), var(1))});
  value.forget({1});
  EXPECT_EQ(value.constraints_around({0}).size(), 2);
}

TEST(Polyhedra, AJoinThatWouldExplodeKeepsRangesAndCounters) {
  Relations low = unit_cube(60);
  Relations high = low;
  for (VarId v = 0; v < 60; ++v) high.assign(v, var(v) + (v + 1));
  for (const VarId counter : {100, 101}) {
    low.assign(counter, num(0));
    high.assign(counter, num(1));
  }
  const Relations hull = join(low, high);
  EXPECT_TRUE(leq(low, hull) && leq(high, hull));
  EXPECT_EQ(hull.bounds(var(59)), (Interval{0, 61}));
  EXPECT_TRUE(hull.entails(eq(var(100), var(101))));
}

TEST(Polyhedra, AnAssignmentThatWouldExplodeKeepsItsRange) {
  Relations value = unit_cube(60);
  LinearExpr sum;
  for (VarId v = 0; v < 60; ++v) sum.add_term(v, 1);
  for (const VarId target : {100, 0}) {
    Relations assigned = value;
    assigned.assign(target, sum);
    EXPECT_EQ(assigned.bounds(var(target)), (Interval{0, 60}));
    EXPECT_EQ(assigned.bounds(var(30)), (Interval{0, 1}));
  }
}

TEST(Polyhedra, CopiesDoNotSeeLaterChanges) {
  const Relations original = with(unit_cube(2), {le(var(0), var(1))});
  Relations copy = original;
  copy.assign(0, var(0) + 5);
  EXPECT_EQ(original.bounds(var(0)), (Interval{0, 1}));
  EXPECT_EQ(copy.bounds(var(0)), (Interval{5, 6}));
}

}  // namespace
}  // namespace stratify::domains::testing
