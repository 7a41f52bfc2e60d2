#include <gtest/gtest.h>

#include <cmath>
#include <random>

#include "certify/signals/confirm.h"
#include "certify/signals/response.h"
#include "certify/sketch.h"

namespace stratify::certify::signals {
namespace {

constexpr ir::Type binary32 = ir::Type::floating(32);

ir::Expr single(float value) { return ir::Expr::real(value, binary32); }

/// `y = 0; for (;;) { y = gain * y + (an integer from 0 to 100); assert(y <= bound); }`, called proved.
Sketch lag(float gain, float bound) {
  Sketch sketch;
  const ir::Expr y = sketch.variable(binary32);
  sketch.assign(y, single(0));
  sketch.loop(number(1), {}, [&] {
    sketch.assign(y, single(gain) * y + ir::Expr::convert(between(number(0), number(100)), binary32));
    sketch.proof.uncovered = {sketch.claim(less_equal(y, single(bound)))};
  });
  return sketch;
}

TEST(Signals, CoverATrueBoundAndNoTighterOne) {
  const Certificate right = lag(0.75F, 400.01F).check();
  const Certificate tampered = lag(0.75F, 399.99F).check();
  EXPECT_EQ(right.uncovered, 0U);
  EXPECT_EQ(tampered.uncovered, 1U);
  EXPECT_EQ(tampered.valid + 1, right.valid);
  EXPECT_EQ(lag(1.001F, 1e30F).check().uncovered, 1U);
}

TEST(Signals, CountRoundingErrors) {
  // The difference is zero in the reals, but 1e9 + 100 rounds to 1e9 + 128.
  for (const float bound : {27.0F, 64.0F}) {
    Sketch sketch;
    const ir::Expr x = sketch.variable(binary32);
    sketch.assign(x, ir::Expr::convert(between(number(0), number(100)), binary32));
    sketch.proof.uncovered = {sketch.claim(less_equal(x + single(1e9F) - single(1e9F) - x, single(bound)))};
    EXPECT_EQ(sketch.check().uncovered, bound < 28 ? 1U : 0U);
  }
}

TEST(Signals, ConfirmNoWrongUnreachable) {
  Sketch sketch = lag(0.75F, 500);
  sketch.proof.verdicts[0] = Verdict::unreachable;
  EXPECT_EQ(sketch.check().uncovered, 1U);
}

TEST(Signals, ConfirmNothingThatTheyDidNotSee) {
  const auto left = [](const Sketch& sketch, ir::CheckId id) {
    return unconfirmed(sketch.program, sketch.proof, {id}, 1, [] { return false; }).size();
  };
  const Sketch plain = lag(0.75F, 500);
  EXPECT_EQ(left(plain, 0), 0U);

  Sketch absent = plain;
  absent.proof.verdicts.push_back(Verdict::proved);
  EXPECT_EQ(left(absent, 1), 1U);

  Sketch settled = plain;
  settled.program.passed_elsewhere = {0};
  EXPECT_EQ(left(settled, 0), 1U);

  Sketch recursive = plain;
  recursive.graph().blocks[0].statements.emplace_back(ir::Invoke{0});
  EXPECT_EQ(left(recursive, 0), 1U);

  Sketch entered = plain;
  const ir::BlockId head = entered.program.procedures[0].loops[0].head;
  entered.graph().blocks[0].successors.push_back(entered.graph().blocks[head].successors[0]);
  EXPECT_EQ(left(entered, 0), 1U);
}

/// Exactly, times 2 to the power of 1100.
Integer scaled_up(double value) {
  int exponent = 0;
  const Integer digits = Integer::truncate(std::ldexp(std::frexp(value, &exponent), 53));
  return exponent + 1047 >= 0 ? digits << (exponent + 1047) : digits >> (-1047 - exponent);
}

TEST(Enclosure, HoldsExactResults) {
  std::mt19937_64 dice(1);
  const auto any = [&] {
    const auto digits = static_cast<double>(static_cast<std::int64_t>(dice()) >> dice() % 64);
    return std::ldexp(
        digits, dice() % 2 == 0 ? static_cast<int>(dice() % 8) : static_cast<int>(dice() % 1400) - 1000);
  };
  const Integer unit = scaled_up(1);
  for (int round = 0; round < 20'000; ++round) {
    const double a = any();
    const double b = any();
    const Enclosure sum = Enclosure::point(a) + Enclosure::point(b);
    const Integer exact_sum = scaled_up(a) + scaled_up(b);
    ASSERT_TRUE(scaled_up(sum.low) <= exact_sum && exact_sum <= scaled_up(sum.high)) << a << ' ' << b;
    ASSERT_EQ(sum.low == sum.high, scaled_up(a + b) == exact_sum) << a << ' ' << b;
    const Enclosure product = Enclosure::point(a) * Enclosure::point(b);
    const Integer exact_product = scaled_up(a) * scaled_up(b);
    ASSERT_TRUE(scaled_up(product.low) * unit <= exact_product &&
                exact_product <= scaled_up(product.high) * unit)
        << a << ' ' << b;
    if (a <= 0) continue;
    const Enclosure reciprocal = inverse(Enclosure::point(a));
    ASSERT_TRUE(scaled_up(reciprocal.low) * scaled_up(a) <= unit * unit &&
                unit * unit <= scaled_up(reciprocal.high) * scaled_up(a))
        << a;
  }
}

TEST(Recurrence, SumsTheMagnitudesOfItsResponse) {
  // y = x - 0.5 * y, with x from -1 to 1, from a start of 0 or 5.
  const Recurrence::Column unit{{0, Enclosure::point(1)}};
  Recurrence recurrence{{{{0, Enclosure::point(-0.5)}}}, {{{{-1, 1}, unit}}}, {{}}, {{-1e9, 1e9}}};
  const std::function<bool()> never = [] { return false; };
  Work work(1'000'000, never);
  const Enclosure from_rest = recurrence.weighted_sum({Enclosure::point(1)}, work);
  EXPECT_GE(from_rest.high, 2);
  EXPECT_LE(from_rest.high, 2.001);
  recurrence.starts.push_back({{Enclosure::point(5), unit}});
  EXPECT_EQ(recurrence.weighted_sum({Enclosure::point(1)}, work), (Enclosure{-3.5, 5}));

  Work little(10, never);
  EXPECT_THROW(recurrence.weighted_sum({Enclosure::point(1)}, little), GivenUp);
}

}  // namespace
}  // namespace stratify::certify::signals
