#include <gtest/gtest.h>

#include <random>

#include "values/linear/hull.h"

namespace stratify::values {
namespace {

constexpr Slot dimensions = 4;
using Point = std::array<Wide, dimensions>;

Term term(Slot slot) { return Term::slot(slot, Part::number); }

Wide value_at(const Form& form, const Point& point) {
  Wide sum = form.constant();
  for (const Form::Entry& entry : form.entries()) sum += entry.factor * point[entry.term.index()];
  return sum;
}

bool hold_at(const Facts& facts, const Point& point) {
  return std::ranges::all_of(facts.list(), [&](const Fact& fact) {
    const Wide value = value_at(fact.form, point);
    return fact.is_disequality ? value != 0 : fact.is_equality ? value == 0 : value >= 0;
  });
}

/// Random facts in a small box, with all their points.
struct Region {
  Facts facts;
  std::array<Span, dimensions> box;
  std::vector<Point> points;

  Spans spans() const {
    return [this](Term one) { return box[one.index()]; };
  }
};

class Regions {
 public:
  Form form() {
    Form sum(between(-6, 6));
    for (int count = between(1, 3); count > 0; --count)
      sum = sum + Form(term(between(0, dimensions - 1))) * std::array{1, -1, 1, -1, 2, -4}[between(0, 5)];
    return sum;
  }

  Region next() {
    Region region;
    for (Span& span : region.box) {
      span.low = between(-3, 2);
      span.high = span.low + between(0, 4);
    }
    for (int count = between(0, 5); count > 0; --count) {
      const int kind = between(0, 5);
      region.facts.add({form(), kind == 0, kind == 1});
    }
    add_points(region, {}, 0);
    return region;
  }

 private:
  int between(int low, int high) { return low + static_cast<int>(random_() % (high - low + 1)); }

  static void add_points(Region& region, Point point, Slot slot) {
    if (slot == dimensions) {
      if (hold_at(region.facts, point)) region.points.push_back(point);
      return;
    }
    for (point[slot] = region.box[slot].low; point[slot] <= region.box[slot].high; ++point[slot])
      add_points(region, point, slot + 1);
  }

  std::mt19937 random_{1};
};

TEST(LinearFacts, BoundsHoldAtEveryPointAndAreMostlyReached) {
  Regions regions;
  Machine machine;
  int tried = 0;
  int reached = 0;
  for (int round = 0; round < 4000; ++round) {
    const Region region = regions.next();
    const Form goal = regions.form();
    if (region.points.empty()) continue;
    Wide least = Ints::infinity;
    for (const Point& point : region.points) least = std::min(least, value_at(goal, point));
    const Wide bound = System{region.facts.list(), {}, region.spans(), machine}.least(goal);
    ASSERT_TRUE(bound <= least) << "round " << round;
    tried += least > goal.least(region.spans()) ? 1 : 0;
    reached += least > goal.least(region.spans()) && bound == least ? 1 : 0;
  }
  EXPECT_GT(2 * reached, tried);
}

TEST(LinearFacts, ForgettingKeepsEveryPoint) {
  Regions regions;
  Machine machine;
  for (int round = 0; round < 4000; ++round) {
    Region region = regions.next();
    region.facts.forget({term(0)}, region.spans(), machine);
    ASSERT_FALSE(region.facts.mentions(term(0)));
    for (const Point& point : region.points) ASSERT_TRUE(hold_at(region.facts, point)) << "round " << round;
  }
}

TEST(LinearFacts, AHullKeepsThePointsOfBothSides) {
  Regions regions;
  Machine machine;
  for (int round = 0; round < 4000; ++round) {
    const Region own = regions.next();
    const Region other = regions.next();
    const Hull both = hull_of({own.facts, own.spans()}, {other.facts, other.spans()},
                              {term(0), term(1), term(2)}, static_cast<Candidates>(round % 3), machine);
    for (const Point& point : own.points) ASSERT_TRUE(hold_at(both.facts, point)) << "round " << round;
    for (const Point& point : other.points) {
      ASSERT_TRUE(hold_at(both.facts, point)) << "round " << round;
      ASSERT_TRUE(both.has_grown || hold_at(own.facts, point)) << "round " << round;
    }
  }
}

TEST(LinearFacts, TwoPointsGiveTheirLine) {
  Machine machine;
  const Facts none;
  const Spans first = [](Term one) { return one.index() == 0 ? Span{0, 0} : Span{8, 8}; };
  const Spans second = [](Term one) { return one.index() == 0 ? Span{4, 4} : Span{7, 7}; };
  const Hull both = hull_of({none, first}, {none, second}, {term(0), term(1)}, Candidates::both, machine);
  EXPECT_TRUE(both.facts.has({Form(term(0)) + Form(term(1)) * 4 - 32, true}));
}

TEST(LinearFacts, BoundsNearTheEndOfAWordAreExact) {
  Machine machine;
  const Wide largest = (Wide{1} << 64) - 1;
  const Spans words = [&](Term) { return Span{0, largest}; };
  Facts facts;
  facts.add({Form(term(1)) - Form(term(0)) - 1});
  facts.add({Form(term(2)) - Form(term(1)) - 1});
  EXPECT_TRUE((System{facts.list(), {}, words, machine}.range(Form(term(0))) == Ints::range(0, largest - 2)));
}

}  // namespace
}  // namespace stratify::values
