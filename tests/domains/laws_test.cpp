// The lattice and soundness laws, on every domain. A value is built by a random program, which is also run on
// a few points; those must stay inside it.
#include <gtest/gtest.h>
#include <rapidcheck.h>

#include "domains/grid.h"
#include "support.h"

namespace stratify::domains::testing {
namespace {

const VarSet all_variables{0, 1, 2, 3};

bool has_point(const Relations& value, const Point& point) { return holds_at(value.constraints(), point); }
bool has_point(const Grid& value, const Point& point) { return holds_at(value.congruences(), point); }

bool admits(const Relations& value, const LinearExpr& expr, const Integer& result) {
  return value.bounds(expr).contains(result) && !value.entails(le(expr, num(result - 1)));
}
bool admits(const Grid& value, const LinearExpr& expr, const Integer& result) {
  const auto [modulus, remainder] = value.residue(expr);
  return remainder == (modulus.is_zero() ? result : modulo(result, modulus));
}

void assume(Relations& value, const Constraint& constraint) { value.add(constraint); }
void assume(Grid& value, const Constraint& constraint) {
  if (constraint.is_equality) value.add(constraint.expr, 0);
}

template <typename D>
struct Sample {
  D value;
  std::vector<Point> points;

  void step(Dice& dice) {
    const VarId variable = dice.variable();
    const LinearExpr expr = dice.one_in(2) ? num(dice.number(5)) : dice.expr();
    if (dice.one_in(3) && !points.empty()) {
      // The constraint passes through or near a point, so that some survive.
      Constraint constraint = dice.constraint();
      constraint.expr = constraint.expr - evaluate(constraint.expr, points.front());
      if (!constraint.is_equality) constraint.expr = constraint.expr + dice.between(-1, 4);
      assume(value, constraint);
      std::erase_if(points, [&](const Point& point) { return !holds_at(constraint, point); });
    } else if (dice.one_in(8)) {
      value.forget({variable});
      for (Point& point : points) point[variable] = dice.number(9);
    } else {
      value.assign(variable, expr);
      for (Point& point : points) point[variable] = evaluate(expr, point);
    }
  }

  void run(Dice& dice) {
    for (int steps = dice.between(0, 7); steps > 0; --steps) step(dice);
  }
};

template <typename D>
Sample<D> sample(const D& top, Dice& dice) {
  Sample<D> result{top, std::vector<Point>(4)};
  for (Point& point : result.points) point = {dice.number(5), dice.number(5), dice.number(5), dice.number(5)};
  result.run(dice);
  for (int branches = dice.between(0, 3); branches > 0; --branches) {
    Sample<D> branch = result;
    branch.run(dice);
    result.value = join(result.value, branch.value);
    result.points.insert(result.points.end(), branch.points.begin(), branch.points.end());
  }
  return result;
}

template <typename D>
void check_soundness(const D& top, Dice dice) {
  const Sample<D> a = sample(top, dice);
  const Sample<D> b = sample(top, dice);
  const LinearExpr probe = dice.expr();
  const D hull = join(a.value, b.value);
  const D common = meet(a.value, b.value);
  const D widened = widen(b.value, hull);
  for (const Point& point : a.points) {
    RC_ASSERT(!a.value.is_bottom() && has_point(a.value, point));
    RC_ASSERT(admits(a.value, probe, evaluate(probe, point)));
    RC_ASSERT(has_point(hull, point) && has_point(widened, point));
    RC_ASSERT((has_point(b.value, point) ? has_point(common, point) : !leq(a.value, b.value)));
    RC_ASSERT(has_point(project(a.value, {0, 2}), {point[0], 77, point[2], -77}));
  }
}

template <typename D>
void check_lattice(const D& top, Dice dice) {
  const D a = sample(top, dice).value;
  const D b = sample(top, dice).value;
  const D c = sample(top, dice).value;
  const D hull = join(a, b);
  const D common = meet(a, b);
  RC_ASSERT(leq(top.bottom(), a) && leq(a, top));
  RC_ASSERT(leq(a, hull) && leq(b, hull) && leq(common, a) && leq(common, b));
  RC_ASSERT(same_set(hull, join(b, a)) && same_set(common, meet(b, a)));
  RC_ASSERT(same_set(join(hull, c), join(a, join(b, c))));
  RC_ASSERT(same_set(meet(common, c), meet(a, meet(b, c))));
  RC_ASSERT(same_set(join(a, common), a) && same_set(meet(a, hull), a));
  RC_ASSERT(leq(a, b) == leq(hull, b));
  RC_ASSERT(leq(hull, widen(a, hull)));
  RC_ASSERT(leq(a, project(a, {1, 2})) && leq(project(a, {1, 2}), project(hull, {1})));
  RC_ASSERT(includes({1, 2}, project(a, {1, 2}).variables()));
}

/// Iterates a loop with a random body.
template <typename D>
void check_termination(const D& top, Dice dice) {
  D head = sample(top, dice).value;
  for (int iterations = 0;; ++iterations) {
    RC_ASSERT(iterations < 100);
    Sample<D> body{head, {Point(all_variables.size())}};
    Dice same_body = dice;
    body.run(same_body);
    if (leq(body.value, head)) return;
    head = widen(head, join(head, body.value));
  }
}

struct Subject {
  std::string name;
  std::optional<Relations> top;  // Grids if there is none.
  bool is_exact = true;
};

std::vector<Subject> subjects() {
  constexpr Budget tiny{400, 5, 70};
  return {
      {"Intervals", Relations::make(DomainKind::interval)},
      {"Octagons", Relations::make(DomainKind::octagon)},
      {"OctagonsOverBudget", Relations::make(DomainKind::octagon, Backend::native, Widening::standard, tiny),
       false},
      {"Polyhedra", native_polyhedra(Widening::standard, unlimited)},
      {"PolyhedraBhrz03", native_polyhedra(Widening::bhrz03, unlimited)},
      {"PolyhedraOverBudget", native_polyhedra(Widening::standard, tiny), false},
      {"PolyhedraBhrz03OverBudget", native_polyhedra(Widening::bhrz03, tiny), false},
#ifdef STRATIFY_WITH_PPL
      {"Ppl", Relations::make(DomainKind::polyhedra, Backend::ppl)},
#endif
      {"Grids", std::nullopt},
  };
}

void PrintTo(const Subject& subject, std::ostream* out) { *out << subject.name; }

class Laws : public ::testing::TestWithParam<Subject> {
 protected:
  template <typename Law>
  static bool holds(bool with_huge_numbers, const Law& law) {
    return rc::check([&] {
      const Dice dice(*rc::gen::resize(rc::kNominalSize, rc::gen::arbitrary<unsigned>()), all_variables,
                      with_huge_numbers);
      GetParam().top ? law(*GetParam().top, dice) : law(Grid(), dice);
    });
  }
};

TEST_P(Laws, Soundness) {
  for (const bool is_huge : {false, true})
    EXPECT_TRUE(holds(is_huge, [](const auto& top, const Dice& dice) { check_soundness(top, dice); }));
}

TEST_P(Laws, WideningTerminates) {
  for (const bool is_huge : {false, true})
    EXPECT_TRUE(holds(is_huge, [](const auto& top, const Dice& dice) { check_termination(top, dice); }));
}

class LatticeLaws : public Laws {};

TEST_P(LatticeLaws, Hold) {
  EXPECT_TRUE(holds(false, [](const auto& top, const Dice& dice) { check_lattice(top, dice); }));
}

std::vector<Subject> exact_subjects() {
  std::vector<Subject> result = subjects();
  std::erase_if(result, [](const Subject& subject) { return !subject.is_exact; });
  return result;
}

INSTANTIATE_TEST_SUITE_P(, Laws, ::testing::ValuesIn(subjects()), ::testing::PrintToStringParamName());
INSTANTIATE_TEST_SUITE_P(, LatticeLaws, ::testing::ValuesIn(exact_subjects()),
                         ::testing::PrintToStringParamName());

}  // namespace
}  // namespace stratify::domains::testing
