#include <gtest/gtest.h>
#include <z3++.h>

#include "certify/sketch.h"

namespace stratify::certify {
namespace {

using ir::Expr;
using ir::Op;

/// `i = 1; j = 0; while (i <= 5) { j += i; i++; }`, then a claim about `j`.
Sketch ramp(int last_i, int final_j) {
  Sketch sketch;
  const Expr i = sketch.variable();
  const Expr j = sketch.variable();
  sketch.assign(i, number(1));
  sketch.assign(j, number(0));
  sketch.loop(less_equal(i, number(5)), all({within(i, 1, last_i), equal(number(2) * j, i * i - i)}), [&] {
    sketch.assign(j, j + i);
    sketch.assign(i, i + number(1));
  });
  sketch.claim(equal(j, number(final_j)));
  return sketch;
}

TEST(Certificate, AcceptsATrueProof) {
  const Certificate certificate = ramp(6, 15).check();
  EXPECT_EQ(certificate.valid, 3U);
  EXPECT_EQ(certificate.invalid + certificate.undecided, 0U);
}

TEST(Certificate, RejectsACorruptInvariantAndNamesItsLoop) {
  EXPECT_EQ(ramp(5, 15).check().failures, std::vector<std::string>{"sketch.c:100:1: the loop invariant"});
}

TEST(Certificate, RejectsACorruptVerdictAndNamesItsCheck) {
  EXPECT_EQ(ramp(6, 16).check().failures,
            std::vector<std::string>{"sketch.c:1:1: the verdict 'proved' on the assertion check"});
}

TEST(Certificate, RejectsAFalseClaimOfUnreachability) {
  Sketch sketch = ramp(6, 15);
  sketch.proof.verdicts[0] = Verdict::unreachable;
  EXPECT_TRUE(sketch.is_invalid());
}

TEST(Certificate, RejectsACycleWithoutACutPoint) {
  Sketch sketch = ramp(6, 15);
  sketch.proof.procedures[0].invariants.clear();
  EXPECT_TRUE(sketch.is_invalid());
}

TEST(Certificate, RejectsAPreconditionOnTheStart) {
  Sketch sketch = ramp(6, 16);
  sketch.proof.procedures[0].precondition = {ir::Clause()};
  EXPECT_TRUE(sketch.is_invalid());
}

TEST(Certificate, ALaterAssumptionDoesNotHelpAnEarlierCheck) {
  Sketch sketch;
  const Expr x = sketch.variable();
  sketch.claim(less(x, number(5)));
  sketch.assume(less(x, number(5)));
  EXPECT_TRUE(sketch.is_invalid());
}

TEST(Certificate, ACheckThatDoesNotStopIsNotAssumed) {
  Sketch sketch;
  const Expr x = sketch.variable();
  sketch.claim(less(x, number(5)), Verdict::unproved);
  sketch.claim(less(x, number(6)));
  EXPECT_TRUE(sketch.is_valid());
  std::get<ir::Check>(sketch.graph().blocks[0].statements[0]).stops = false;
  EXPECT_TRUE(sketch.is_invalid());
}

TEST(Certificate, MergedValuesFollowTheirBranch) {
  for (const int slack : {0, 1}) {
    Sketch sketch;
    const Expr x = sketch.variable();
    const Expr y = sketch.variable();
    const Expr least = sketch.variable();
    sketch.branch(less(x, y), [&] { sketch.assign(least, x); }, [&] { sketch.assign(least, y); });
    sketch.claim(logical_and(less_equal(least + number(slack), x), less_equal(least, y)));
    EXPECT_TRUE(slack == 0 ? sketch.is_valid() : sketch.is_invalid());
  }
}

TEST(Certificate, ChecksCongruencesAndCases) {
  for (const int step : {2, 3}) {
    Sketch sketch;
    const Expr i = sketch.variable();
    const Expr flag = sketch.variable();
    sketch.assign(i, number(0));
    sketch.assign(flag, number(0));
    ir::Invariant invariant = all({equal(Expr::make(Op::remainder, {i, number(2)}), number(0))});
    invariant.push_back({{{equal(flag, number(0))}, {equal(i, number(0))}},
                         {{equal(flag, number(1))}, {less(number(0), i)}}});
    sketch.loop(less(i, number(1000)), invariant, [&] {
      sketch.assign(i, i + number(step));
      sketch.assign(flag, number(1));
    });
    sketch.claim(equal(flag, number(1)));
    EXPECT_TRUE(step == 2 ? sketch.is_valid() : sketch.is_invalid());
  }
}

TEST(Certificate, ProvesAFlatIndexWithUnknownSides) {
  Sketch sketch;
  const Expr i = sketch.variable();
  const Expr j = sketch.variable();
  const Expr rows = sketch.variable();
  const Expr columns = sketch.variable();
  sketch.assume(logical_and(less_equal(number(0), i), less(i, rows)));
  sketch.assume(logical_and(less_equal(number(0), j), less(j, columns)));
  sketch.claim(less(i * columns + j, rows * columns));
  EXPECT_TRUE(sketch.is_valid());
}

TEST(Certificate, ProvesAPackedIndexButNotATighterBound) {
  for (const int slack : {0, 1}) {
    Sketch sketch;
    const Expr i = sketch.variable();
    const Expr j = sketch.variable();
    const Expr n = sketch.variable();
    const auto triangle = [](const Expr& x) {
      return Expr::make(Op::divide, {x * (x + number(1)), number(2)});
    };
    sketch.assume(logical_and(less_equal(number(0), j), logical_and(less_equal(j, i), less(i, n))));
    sketch.claim(less(triangle(i) + j + number(slack), triangle(n)));
    EXPECT_EQ(sketch.is_valid(), slack == 0);
  }
}

TEST(Certificate, ChecksFactsAboutAllElements) {
  for (const int bound : {9, 8}) {
    Sketch sketch;
    const Expr table = sketch.table(10);
    const Expr i = sketch.variable();
    sketch.add(ir::Reset{table.id(), std::nullopt});
    sketch.assign(i, number(0));
    ir::Invariant invariant = all({within(i, 0, 10)});
    invariant.push_back({{{within(table, 0, bound), table.id()}, {less(table, i), table.id()}}});
    sketch.loop(less(i, number(10)), invariant, [&] {
      sketch.add(ir::Write{table.id(), i, i});
      sketch.assign(i, i + number(1));
    });
    sketch.claim(less(Expr::read(table.id(), int32, between(number(0), number(9))), i));
    EXPECT_TRUE(bound == 9 ? sketch.is_valid() : sketch.is_invalid());
  }
}

TEST(Certificate, AFactAboutOneElementSaysNothingOfOthers) {
  for (const int index : {2, 3}) {
    Sketch sketch;
    const Expr table = sketch.table(4);
    const Expr i = sketch.variable();
    sketch.add(ir::Reset{table.id(), number(0), false, {number(5), number(6), number(7)}});
    sketch.loop(Expr::any(int32), {{{{equal(table, number(7)), table.id(), 2}}}}, [] {});
    sketch.assume(equal(i + i, number(2 * index)));
    sketch.claim(equal(Expr::read(table.id(), int32, i), number(7)));
    EXPECT_TRUE(index == 2 ? sketch.is_valid() : sketch.is_invalid());
  }
}

TEST(Certificate, ATableIsReadOnlyWithinItsLength) {
  for (const std::uint64_t length : {2, 3, 0}) {
    Sketch sketch;
    const Expr table = sketch.table(length);
    const Expr i = sketch.variable();
    sketch.add(ir::Reset{table.id(), number(0), false, {number(1), number(1)}});
    sketch.claim(logical_or(less(i, number(2)), Expr::read(table.id(), int32, i)));
    EXPECT_TRUE(length == 2 ? sketch.is_valid() : sketch.is_invalid());
    // Where the read is not made, the index may be anything.
    sketch.claim(less_equal(number(0), i));
    EXPECT_TRUE(sketch.is_invalid());
  }
}

TEST(Certificate, AWeakResetMayKeepElements) {
  for (const bool is_weak : {false, true}) {
    Sketch sketch;
    const Expr table = sketch.table(4);
    sketch.add(ir::Reset{table.id(), number(1)});
    sketch.add(ir::Reset{table.id(), between(number(2), number(3)), is_weak});
    sketch.claim(less(number(1), Expr::read(table.id(), int32, sketch.variable())));
    EXPECT_TRUE(is_weak ? sketch.is_invalid() : sketch.is_valid());
  }
}

TEST(Certificate, AnElementWithoutAValueOnlyStopsTheArmThatReadsIt) {
  Sketch sketch;
  const Expr table = sketch.table(4);
  const Expr x = sketch.variable();
  sketch.add(ir::Reset{table.id(), std::nullopt});
  sketch.assign(x, select(less(x, number(0)), Expr::read(table.id(), int32, number(0)), x));
  sketch.claim(less_equal(number(0), x));
  EXPECT_TRUE(sketch.is_valid());
  sketch.claim(less(number(0), x));
  EXPECT_TRUE(sketch.is_invalid());
}

/// `down(n)` counts down by recursion, sets `touched` and returns zero. The caller passes `argument`.
struct Recursion : Sketch {
  Expr touched = variable();
  Expr kept = variable();
  Expr answer = variable(int32, 0);

  explicit Recursion(int argument) {
    program.procedures.emplace_back();
    procedure = 1;
    const Expr n = variable(int32, 1);
    const Expr result = variable(int32, 1);
    program.procedures[1].parameters = {n.id()};
    program.procedures[1].results = {result.id()};
    proof.procedures.push_back({{}, all({less_equal(number(0), n)}), all({equal(result, number(0))})});
    assign(touched, n);
    const auto recurse = [&] {
      add(ir::Invoke{1, {n - number(1)}, {result.id()}});
      claim(less(number(0), n));
    };
    branch(less(number(0), n), recurse, [&] { assign(result, n); });
    jump(ir::Graph<ir::Instruction>::exit);

    procedure = block = 0;
    assign(touched, number(7));
    assign(kept, number(7));
    add(ir::Invoke{1, {number(argument)}, {answer.id()}});
  }
};

TEST(Certificate, ACallKeepsWhatTheCalleeCannotWrite) {
  Recursion sketch(3);
  sketch.claim(equal(sketch.kept + sketch.answer, number(7)));
  EXPECT_TRUE(sketch.is_valid());
  sketch.claim(equal(sketch.touched, number(7)));
  EXPECT_TRUE(sketch.is_invalid());
}

TEST(Certificate, APostconditionMayUseAParameterThatIsNeverAssigned) {
  Recursion sketch(3);
  const Expr n = sketch.program.use(sketch.program.procedures[1].parameters[0]);
  sketch.proof.procedures[1].postcondition.push_back({{{less_equal(sketch.touched, n)}}});
  sketch.claim(less_equal(sketch.touched, number(3)));
  EXPECT_TRUE(sketch.is_valid());
  sketch.program.procedures[1].graph.blocks[1].statements.emplace_back(ir::Assign{n.id(), n});
  EXPECT_TRUE(sketch.is_invalid());
}

TEST(Certificate, RejectsABrokenContract) {
  EXPECT_TRUE(Recursion(-1).is_invalid());
  Recursion sketch(3);
  sketch.proof.procedures[1].precondition.clear();
  EXPECT_TRUE(sketch.is_invalid());
}

TEST(Certificate, BoundsFloatsButRefutesNothingWithThem) {
  const ir::Type real = ir::Type::floating(64);
  for (const int bound : {255, 254}) {
    Sketch sketch;
    const Expr x = sketch.variable(real);
    sketch.assume(logical_and(less_equal(Expr::real(0, real), x), less(x, Expr::real(1, real))));
    sketch.claim(within(Expr::convert(x * Expr::real(256, real), int32), 0, bound));
    const Certificate certificate = sketch.check();
    EXPECT_EQ(certificate.invalid, 0U);
    EXPECT_EQ(certificate.undecided, bound == 255 ? 0U : 1U);
  }
}

TEST(Certificate, AFailedComparisonMayMeanNaN) {
  const ir::Type real = ir::Type::floating(32);
  Sketch sketch;
  const Expr x = sketch.variable(real);
  sketch.assume(logical_not(less(x, Expr::real(0, real))));
  sketch.claim(less_equal(Expr::real(0, real), x));
  EXPECT_TRUE(sketch.is_invalid());
}

TEST(Certificate, AnInterruptLeavesObligationsUndecided) {
  const Sketch sketch = ramp(6, 16);
  const std::atomic<bool> interrupt = true;
  const Certificate certificate =
      check(sketch.source, sketch.program, sketch.proof, {.interrupt = &interrupt});
  EXPECT_GT(certificate.undecided, 0U);
  EXPECT_EQ(certificate.doubts.size(), certificate.undecided);
}

TEST(Script, GivesTheSameAnswersWhenReadBack) {
  const auto answers = [](Sketch sketch) {
    sketch.source.checks[0].position.file = "two\n(assert false) lines.c";
    z3::context context;
    return std::string(
        Z3_eval_smtlib2_string(context, to_smt2(sketch.source, sketch.program, sketch.proof).c_str()));
  };
  EXPECT_EQ(answers(ramp(6, 15)), "unsat\nunsat\nunsat\n");
  EXPECT_NE(("\n" + answers(ramp(6, 16))).find("\nsat\n"), std::string::npos);
}

}  // namespace
}  // namespace stratify::certify
