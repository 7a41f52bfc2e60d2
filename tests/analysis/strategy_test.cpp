#include <algorithm>

#include "analysed.h"

namespace stratify {
namespace {

const std::string prelude = "#include <assert.h>\nint input(void);\n";
const std::string ramp = "int main(void) { int i = 1, j = 0; while (i <= 5) { j += i; i++; } }";

bool is_proved(const std::string& body, Options options = {}) {
  options.checks = {CheckKind::assertion};
  options.certify = true;
  const Results results = analysed(prelude + "int main(void) {" + body + "}", options);
  EXPECT_EQ(results.certificate->invalid, 0U);
  return std::ranges::all_of(results.checks,
                             [](const CheckResult& check) { return check.verdict == Verdict::proved; });
}

Invariant invariant_of(const std::string& text, Options options) {
  options.outputs = {.checks = false, .invariants = true};
  return analysed(text, options).functions.back().loops.at(0).invariant;
}

TEST(Strategy, EachTechniqueProvesWhatNoOtherDoes) {
  const std::vector<std::pair<Technique, std::string>> examples{
      {Technique::congruences,
       "int x = 0, y = 0; while (input()) { int d = input(); x += d; y += d + 4 * input(); } assert((x - y) "
       "% 4 == 0);"},
      {Technique::partitioning,
       "int n = input(), x = 0, y = 0; if (n < 0 || n > 1000000000) return 0;"
       "while (x < 2 * n) { if (x < n) y++; else y--; x++; } assert(y == 0);"},
      {Technique::unrolling,
       "unsigned h = 1; for (int i = 0; i < 20; i++) h = h * 3 ^ i; assert(h != 12345);"},
      {Technique::polynomials,
       "int n = input(), s = 0; if (n < 0 || n > 30000) return 0;"
       "for (int i = 0; i < n; i++) s += 2 * i + 1; assert(s == n * n);"},
  };
  for (const auto& [technique, body] : examples) {
    // Lemmas can guess what several of the others derive.
    EXPECT_TRUE(is_proved(body, {.without = {Technique::lemmas}})) << body;
    EXPECT_FALSE(is_proved(body, {.without = {technique, Technique::lemmas}})) << body;
  }
}

TEST(Strategy, AnAccumulatorThatNothingReadsCostsNoProof) {
  EXPECT_TRUE(
      is_proved("int n = input(), i = 0, a = 0, b = 0; while (i < n) { a += i; b += a; i++; } assert(n < 0 "
                "|| i == n);"));
}

TEST(Strategy, RelationsCrossRecursiveCalls) {
  const std::string copy = prelude +
                           "int copy(int n) { return n <= 0 ? n : copy(n - 1) + 1; }"
                           "int main(void) { int n = input(); assert(copy(n) == n); assert(copy(n) > n); }";
  const Results results = analysed(copy, {.checks = {CheckKind::assertion}, .certify = true});
  EXPECT_EQ(results.checks.at(0).verdict, Verdict::proved);
  EXPECT_EQ(results.checks.at(1).verdict, Verdict::violated);
  EXPECT_EQ(results.certificate->invalid, 0U);
}

TEST(Strategy, FindsTheClosedFormOfAnAccumulator) {
  EXPECT_EQ(std::ranges::count(invariant_of(ramp, {}), "2*j == i*i - i"), 1);
}

TEST(Focus, StrataRunOnlyWhereTheyAreNeeded) {
  EXPECT_EQ(invariant_of(ramp, {.focus = Focus::lost, .bare = true}), invariant_of(ramp, {.bare = true}));
  const auto schemes = [](const std::string& text, Focus focus) {
    const Results results = analysed(text, {.outputs = {.invariants = true},
                                            .focus = focus,
                                            .bare = true,
                                            .checks = {CheckKind::assertion},
                                            .trace = true});
    return results.functions.at(0).loops.at(0).trace.back().scheme;
  };
  const std::string counter = "int main(void) { for (int i = 0; i < 5; i++); }";
  EXPECT_EQ(schemes(counter, Focus::all), "restricted");
  EXPECT_EQ(schemes(counter, Focus::lost), "classic");
  EXPECT_EQ(schemes(ramp, Focus::unproved), "classic");
}

TEST(Limits, AnExpiredTimeLimitProvesNothingThatNeedsARelation) {
  const Results results = analysed(
      prelude + "int main(void) { int i = 0, n = input() & 1023; while (i < n) i++; assert(i == n); }",
      {.checks = {CheckKind::assertion}, .time_limit_seconds = 0});
  EXPECT_FALSE(results.complete);
  EXPECT_EQ(results.checks.at(0).verdict, Verdict::unproved);
}

TEST(Jobs, ResultsDoNotDependOnTheThreads) {
  std::string text = prelude + "int main(void) {";
  for (int loop = 0; loop < 40; ++loop)
    text += "{ int n = input() & 63, k = 0; for (int i = 0; i < n; i++) k += " + std::to_string(loop % 5) +
            "; assert(k <= 3 * n); }\n";
  const auto summary = [&](unsigned jobs, bool bare) {
    const Results results =
        analysed(text + "}", {.outputs = {.invariants = true}, .bare = bare, .jobs = jobs});
    std::pair<std::vector<Verdict>, std::vector<Invariant>> result;
    for (const CheckResult& check : results.checks) result.first.push_back(check.verdict);
    for (const LoopResult& loop : results.functions.at(0).loops) result.second.push_back(loop.invariant);
    return result;
  };
  const auto alone = summary(1, false);
  EXPECT_EQ(std::ranges::count(alone.first, Verdict::unproved), 8);
  EXPECT_EQ(alone, summary(4, false));
  EXPECT_EQ(summary(1, true), summary(4, true));
}

}  // namespace
}  // namespace stratify
