#include "report/report.h"

#include <gtest/gtest.h>

#include "report/baseline.h"
#include "report/formats.h"
#include "report/strings.h"
#include "report/suppression.h"

namespace stratify::report {
namespace {

using Status = Finding::Status;

/// A file in which each occurrence of `expression` is an unproved check of each of the kinds.
Results alarms_at(const std::string& text, const std::string& expression,
                  const std::vector<CheckKind>& kinds = {CheckKind::bounds}) {
  Results results{.files = {{"a.c", text}}};
  Position position{"a.c", 1, 1};
  for (std::size_t offset = 0; offset < text.size(); ++offset) {
    if (text.compare(offset, expression.size(), expression) == 0) {
      const Position end{"a.c", position.line, position.column + static_cast<unsigned>(expression.size())};
      for (const CheckKind kind : kinds)
        results.checks.push_back({kind, Verdict::unproved, position, end, "f", "doubt"});
    }
    position = text[offset] == '\n' ? Position{"a.c", position.line + 1, 1}
                                    : Position{"a.c", position.line, position.column + 1};
  }
  return results;
}

std::vector<Status> statuses(const Report& report) {
  std::vector<Status> found;
  found.reserve(report.findings.size());
  for (const Finding& finding : report.findings) found.push_back(finding.status);
  return found;
}

TEST(Text, AnAlarmHasItsLineCaretValuesAndCalls) {
  Results results = alarms_at("\t/* \u4e16 */ x = t[i];\n", "t[i]");
  results.checks[0].values = {"i in [0, 8]"};
  results.checks[0].call_path = {{"g", {"a.c", 9, 3}}, {"f", {"a.c", 5, 1}}};
  EXPECT_EQ(to_text(Report(results, {}), {}),
            "a.c:1:16: warning: doubt [bounds]\n"
            "    1 |     /* \u4e16 */ x = t[i];\n"
            "      |                  ^~~~\n"
            "      = possible values: i in [0, 8]\n"
            "a.c:5:1: note: through this call to 'f'\n"
            "a.c:9:3: note: through this call to 'g'\n"
            "\n"
            "1 check: 1 unproved. 1 alarm.\n");
}

TEST(Text, TheSourceCannotSteerTheTerminal) {
  const Results results = alarms_at("t[i]; // \x1b[2J \u202e \xff\n", "t[i]");
  EXPECT_NE(to_text(Report(results, {}), {}).find("// \uFFFD[2J \uFFFD \uFFFD\n"), std::string::npos);
}

TEST(Text, AnEnormousLineIsCutToAWindow) {
  const Results results = alarms_at(std::string(50'000, 'x') + " t[i] " + std::string(50'000, 'y'), "t[i]");
  const std::string text = to_text(Report(results, {}), {});
  EXPECT_LT(text.size(), 600U);
  EXPECT_NE(text.find("x t[i] y"), std::string::npos);
}

TEST(Text, APositionOutsideTheFilesHasNoExcerpt) {
  Results results = alarms_at("t[i]", "t[i]");
  results.checks[0].position.line = 70;
  EXPECT_TRUE(to_text(Report(results, {}), {}).starts_with("a.c:70:1: warning: doubt [bounds]\n\n"));
}

TEST(Causes, DoubtsAboutOnePointerAreOneAlarm) {
  Results results = alarms_at("*p;\n*p;\n", "*p", {CheckKind::null, CheckKind::lifetime, CheckKind::bounds});
  results.checks[2].verdict = Verdict::violated;
  const Report report(results, {});
  ASSERT_EQ(report.groups().size(), 2U);
  EXPECT_EQ(report.groups()[0].front()->check, &results.checks[2]);
}

TEST(Causes, ReadsOfOneUninitialisedValueAreOneAlarm) {
  const Results results = alarms_at("x;\nx;\n", "x", {CheckKind::uninitialized});
  EXPECT_EQ(Report(results, {}).groups().size(), 1U);
}

TEST(Suppression, ACommentSpeaksOfItsLineOrOfTheNext) {
  const Results results = alarms_at(
      "t[i]; // stratify-ignore bounds: why\n"
      "t[i];\n"
      "/* stratify-ignore null, bounds: over\n two lines */\n"
      "t[i];\n"
      "t[i]; s = \"// stratify-ignore bounds: only a string\";\n",
      "t[i]");
  Report report(results, {});
  EXPECT_TRUE(apply_suppressions(report, {}).empty());
  EXPECT_EQ(statuses(report),
            (std::vector{Status::suppressed, Status::alarm, Status::suppressed, Status::alarm}));
  EXPECT_EQ(report.findings[0].reason, "why");
  EXPECT_EQ(report.count(Verdict::proved), 0U);
}

TEST(Suppression, StackedCommentsSpeakOfOneLine) {
  const Results results = alarms_at("// stratify-ignore null: a\n// stratify-ignore bounds: b\n*p;\n", "*p",
                                    {CheckKind::null, CheckKind::bounds});
  Report report(results, {});
  apply_suppressions(report, {});
  EXPECT_EQ(report.count(Status::suppressed), 2U);
}

TEST(Suppression, ATrailingCommentDoesNotReachTheNextLine) {
  const Results results =
      alarms_at("// stratify-ignore bounds: a\nt[i]; // stratify-ignore null: b\nt[i];\n", "t[i]");
  Report report(results, {});
  apply_suppressions(report, {});
  EXPECT_EQ(statuses(report), (std::vector{Status::suppressed, Status::alarm}));
}

TEST(Suppression, AFaultyCommentWarnsAndExcusesNothing) {
  for (const std::string comment :
       {"bounds", "bounds:  ", ": why", "bonds: why", "bounds,: why", "null: why"}) {
    const Results results = alarms_at("t[i]; // stratify-ignore " + comment, "t[i]");
    Report report(results, {});
    EXPECT_EQ(apply_suppressions(report, {}).size(), 1U) << comment;
    EXPECT_EQ(report.count(Status::alarm), 1U) << comment;
  }
}

TEST(Baseline, SurvivesMovedLinesButNotANewTwin) {
  const Results before = alarms_at("x = t[i];\ny = t[i];\n", "t[i]");
  const Baseline baseline = parse_baseline(to_baseline(Report(before, {})), "b.json");
  const Results after = alarms_at("\n\nz = t[i];\n    x  = t[i];  // moved\nx = t[i];\n", "t[i]");
  Report report(after, {});
  EXPECT_EQ(apply_baseline(report, baseline), 1U);
  EXPECT_EQ(statuses(report), (std::vector{Status::alarm, Status::baselined, Status::alarm}));
}

TEST(Baseline, AnythingElseIsRefusedByName) {
  const std::vector<std::string> texts = {"",
                                          "[]",
                                          "7",
                                          "{}",
                                          std::string(100'000, '['),
                                          R"({"stratify_baseline": 2, "alarms": []})",
                                          R"({"stratify_baseline": 1})",
                                          R"({"stratify_baseline": 1, "alarms": [{"fingerprint": 3}]})"};
  for (const std::string& text : texts) {
    try {
      parse_baseline(text, "b.json");
      ADD_FAILURE() << text;
    } catch (const InputError& error) {
      EXPECT_TRUE(std::string(error.what()).starts_with("b.json: "));
    }
  }
}

TEST(Acsl, JoinsTheUsersAnnotationAndSkipsMacros) {
  Results results{.files = {{"a.c", "  while (a) ;\n/*@ loop variant b; */ while (b) ;\nforever ;\n"}}};
  results.functions = {{.name = "f"}};
  results.functions[0].loops = {
      {.position = {"a.c", 1, 3}, .invariant = {"0"}, .assigns = std::vector<std::string>{}},
      {.position = {"a.c", 2, 24}, .invariant = {"0 <= b"}},
      {.position = {"a.c", 3, 1}, .invariant = {"0 <= c"}}};
  EXPECT_EQ(to_acsl(Report(results, {})),
            "  /*@ loop invariant \\false;\n      loop assigns \\nothing; */\n  while (a) ;\n"
            "/*@ loop invariant 0 <= b; loop variant b; */ while (b) ;\nforever ;\n");
}

TEST(Acsl, OffsetsBecomeComparisonsOfPointers) {
  Results results{.files = {{"a.c", "do"}}};
  results.functions = {{.name = "f"}};
  results.functions[0].loops = {
      {{"a.c", 1, 1}, {"(p - t) + 1 <= n", "i == (p - t)", "j == 9 - (p - t)"}, {{"(p - t)"}}}};
  EXPECT_EQ(to_acsl(Report(results, {})),
            "/*@ loop invariant \\base_addr(p) == \\base_addr(&t[0]);\n"
            "    loop invariant p + 1 <= &t[0] + (n);\n"
            "    loop invariant &t[0] + (i) == p;\n"
            "    loop invariant j == 9 - (p - t); */\ndo\n");
}

TEST(Strings, ADisjunctionIsBracketedInAConjunction) {
  EXPECT_EQ(conjunction({"a || b", "(c || d)"}), "(a || b) && (c || d)");
  EXPECT_EQ(conjunction({}), "1");
}

}  // namespace
}  // namespace stratify::report
