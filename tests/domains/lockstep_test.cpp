// Random sequences of operations on the native polyhedra and on PPL's must give the same sets.
#ifdef STRATIFY_WITH_PPL

#include <gtest/gtest.h>

#include "support.h"

namespace stratify::domains::testing {
namespace {

struct Pair {
  Relations native;
  Relations oracle;
};

/// Runs `steps` operations on a pool of values, and shows each result to `check`.
template <typename Check>
void run(Dice dice, Budget budget, int steps, const Check& check) {
  const Pair top{native_polyhedra(Widening::standard, budget),
                 Relations::make(DomainKind::polyhedra, Backend::ppl)};
  std::vector<Pair> pool(3, top);
  for (int step = 0; step < steps && !::testing::Test::HasFailure(); ++step) {
    Pair& a = pool[dice.between(0, 2)];
    const Pair b = pool[dice.between(0, 2)];
    const int operation = dice.between(0, 11);
    SCOPED_TRACE("operation " + std::to_string(operation) + " on " + show(a.native) + " and " +
                 show(b.native));
    const std::vector<Constraint> constraints{dice.constraint(), dice.constraint(1), dice.constraint(2)};
    const VarId variable = dice.variable();
    const LinearExpr expr = dice.one_in(3) ? num(dice.number(4)) : dice.expr();
    const auto apply = [&](Relations& value, const Relations& other, bool widens) {
      switch (operation) {
        case 0:
        case 1:
          return value.add(constraints[operation]);
        case 2:
          return value.add_all(constraints);
        case 3:
        case 4:
          return value.assign(variable, expr);
        case 5:
          return value.assign(variable, expr + var(variable));
        case 6:
          return value.forget({variable});
        case 7:
          value = meet(value, other);
          return;
        case 8:
          value = widens ? widen(value, join(value, other)) : join(value, other);
          return;
        case 9:
          value = other;
          return value.assign(variable, var(variable) + 1);
        default:
          value = join(value, other);
      }
    };
    apply(a.native, b.native, true);
    // Widening is not monotone, so over budget it need only include the exact join.
    apply(a.oracle, b.oracle, budget.steps == unlimited.steps);
    check(a, b, dice.expr());
    if ((a.oracle.is_bottom() && dice.one_in(2)) || a.native.weight() > 80) a = top;
  }
}

/// Our value as one of PPL's, so that PPL alone judges.
Relations as_oracle(const Pair& pair) {
  Relations result = pair.oracle.top();
  result.add_all(pair.native.constraints());
  return result;
}

void expect_agreement(const Pair& a, const Pair& b, const LinearExpr& probe) {
  ASSERT_TRUE(same_set(as_oracle(a), a.oracle)) << show(a.native) << " is not " << show(a.oracle);
  EXPECT_EQ(a.native.is_bottom(), a.oracle.is_bottom());
  EXPECT_EQ(a.native.constraints().size(), a.oracle.constraints().size()) << show(a.native);
  EXPECT_EQ(to_string(a.native.bounds(probe)), to_string(a.oracle.bounds(probe)));
  EXPECT_EQ(leq(a.native, b.native), leq(a.oracle, b.oracle));
  EXPECT_EQ(leq(b.native, a.native), leq(b.oracle, a.oracle));
}

TEST(Lockstep, FewVariables) {
  for (unsigned seed = 0; seed < 100; ++seed) run(Dice(seed, {0, 1, 2}), unlimited, 80, expect_agreement);
}

TEST(Lockstep, ScatteredVariablesThatFactor) {
  for (unsigned seed = 0; seed < 100; ++seed)
    run(Dice(seed, {0, 3, 64, 65, 1000, 1U << 31, UINT32_MAX}), unlimited, 80, expect_agreement);
}

TEST(Lockstep, CoefficientsAroundTheMachineLimit) {
  for (unsigned seed = 0; seed < 100; ++seed)
    run(Dice(seed, {1, 2, 3, 4}, true), unlimited, 50, expect_agreement);
}

TEST(Lockstep, ExhaustedBudgetsOnlyEnlarge) {
  int coarser = 0;
  for (unsigned seed = 0; seed < 150; ++seed) {
    const Budget budget{seed % 3 == 0 ? 150U : 5000U, 3 + seed % 6, 70};
    run(Dice(seed, {1, 2, 3, 4, 5}, seed % 5 == 0), budget, 60, [&](Pair& a, const Pair&, const LinearExpr&) {
      const Relations ours = as_oracle(a);
      coarser += !leq(ours, a.oracle);
      EXPECT_TRUE(leq(a.oracle, ours)) << show(a.native) << " misses part of " << show(a.oracle);
      a.oracle = ours;
    });
  }
  EXPECT_GT(coarser, 100);
}

}  // namespace
}  // namespace stratify::domains::testing

#endif
