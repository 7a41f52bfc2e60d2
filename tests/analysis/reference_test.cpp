// The iterates of the paper's Listings 2 and 3, as PPL 1.2 computes them.
#include "analysed.h"
#include "domains/relations.h"
#include "stratify/names.h"

namespace stratify {
namespace {

const LinearExpr i = LinearExpr::of(0);
const LinearExpr j = LinearExpr::of(1);
/// Expressions that are at least zero.
using Bounds = std::vector<LinearExpr>;

const std::string do_form = "int main(void) { int i = 1, j = 0; do { j += i; i++; } while (i <= 5); }";
const std::string while_form = "int main(void) { int i = 1, j = 0; while (i <= 5) { j += i; i++; } }";
constexpr std::array stratified_schemes{Scheme::restricted, Scheme::upto, Scheme::widening1,
                                        Scheme::widening2};

testing::AssertionResult is_set(const Iterate& iterate, const Bounds& bounds) {
  domains::Relations found;
  for (const LinearConstraint& constraint : iterate.constraints) {
    LinearExpr expr(*Integer::parse(constraint.constant));
    for (const auto& [name, coefficient] : constraint.terms)
      expr.add_term(name == "i" ? 0 : 1, *Integer::parse(coefficient));
    found.add({expr, constraint.is_equality});
  }
  domains::Relations expected;
  for (const LinearExpr& bound : bounds) expected.add(Constraint::at_least_zero(bound));
  if (leq(found, expected) && leq(expected, found)) return testing::AssertionSuccess();
  return testing::AssertionFailure() << iterate.scheme << " step " << iterate.step << " is "
                                     << testing::PrintToString(iterate.invariant);
}

class Reference : public testing::TestWithParam<Backend> {
 protected:
  static std::vector<Iterate> iterates(const std::string& text, Scheme scheme,
                                       Widening widening = Widening::standard, unsigned delay = 0,
                                       std::size_t variables = 2) {
    const Options options{.outputs = {.checks = false, .invariants = true},
                          .scheme = scheme,
                          .backend = GetParam(),
                          .widening = widening,
                          .delay = delay,
                          .bare = true,
                          .trace = true};
    std::vector<Iterate> trace = analysed(text, options).functions.at(0).loops.at(0).trace;
    std::erase_if(trace, [&](const Iterate& iterate) { return iterate.stratum.size() != variables; });
    return trace;
  }

  static void expect_sequence(const std::vector<Iterate>& found, const std::vector<Bounds>& ascent,
                              const std::vector<Bounds>& descent) {
    ASSERT_EQ(found.size(), ascent.size() + descent.size());
    for (std::size_t step = 0; step < found.size(); ++step) {
      EXPECT_EQ(found[step].is_descending, step >= ascent.size());
      EXPECT_TRUE(is_set(found[step], step < ascent.size() ? ascent[step] : descent[step - ascent.size()]));
    }
  }

  static std::array<std::tuple<std::string, int, LinearExpr>, 2> forms() {
    return {{{do_form, 5, i * 7 - j * 4 - 7}, {while_form, 6, i * 9 - j * 5 - 9}}};
  }

  const Bounds start_{i - 1, -i + 1, j, -j};
};

TEST_P(Reference, ClassicLosesTheLowerBound) {
  for (const auto& [text, last, slope] : forms()) {
    expect_sequence(iterates(text, Scheme::classic),
                    {start_, {i - j - 1, j - i + 1, i - 1}, {j - i + 1, slope}, {j - i + 1}, {}},
                    {{-i + last}, {-i + last}});
  }
}

TEST_P(Reference, UpToKeepsIt) {
  for (const auto& [text, last, slope] : forms()) {
    const LinearExpr most = -i + last;
    EXPECT_TRUE(is_set(iterates(text, Scheme::upto, Widening::standard, 0, 1).back(), {i - 1, most}));
    expect_sequence(
        iterates(text, Scheme::upto),
        {start_, {i - j - 1, j - i + 1, i - 1, most}, {j - i + 1, slope, most}, {j - i + 1, i - 1, most}},
        {{j - i + 1, i - 1, most, j - i * 2 + 3}, {j - i + 1, i - 1, most, j - i * 2 + 3, j - i * 3 + 6}});
  }
}

TEST_P(Reference, TheStratifiedSchemesEndAlike) {
  for (const auto& [text, last, slope] : forms()) {
    for (const Scheme scheme : stratified_schemes)
      EXPECT_TRUE(
          is_set(iterates(text, scheme).back(), {i - 1, -i + last, j - i + 1, j - i * 2 + 3, j - i * 3 + 6}));
  }
}

TEST_P(Reference, Bhrz03FindsOneMoreSlopeOnlyWithStrata) {
  EXPECT_TRUE(is_set(iterates(do_form, Scheme::classic, Widening::bhrz03).back(), {-i + 5}));
  for (const Scheme scheme : stratified_schemes)
    EXPECT_TRUE(is_set(iterates(do_form, scheme, Widening::bhrz03).back(),
                       {i - 1, -i + 5, j - i + 1, j - i * 2 + 3, j - i * 3 + 6, j - i * 4 + 10}));
}

TEST_P(Reference, AlternatingIncrementsStayInStep) {
  const std::string text = "int main(void) { int i = 0, j = 0; while (1) { if (i <= j) i++; else j++; } }";
  for (std::size_t scheme = 0; scheme < names<Scheme>.size(); ++scheme)
    EXPECT_TRUE(is_set(iterates(text, static_cast<Scheme>(scheme), Widening::standard, 3).back(),
                       {i - j, j - i + 1, j}));
}

INSTANTIATE_TEST_SUITE_P(Native, Reference, testing::Values(Backend::native));
#ifdef STRATIFY_WITH_PPL
INSTANTIATE_TEST_SUITE_P(Ppl, Reference, testing::Values(Backend::ppl));
#endif

}  // namespace
}  // namespace stratify
