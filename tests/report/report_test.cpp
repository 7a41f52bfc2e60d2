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

std::size_t occurrences(const std::string& text, const std::string& part) {
  std::size_t count = 0;
  for (std::size_t at = text.find(part); at != std::string::npos; at = text.find(part, at + 1)) ++count;
  return count;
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
  ASSERT_EQ(report.alarms().size(), 2U);
  EXPECT_EQ(report.alarms()[0].front()->check, &results.checks[2]);
}

TEST(Causes, ReadsOfOneUninitialisedValueAreOneAlarm) {
  const Results results = alarms_at("x;\nx;\n", "x", {CheckKind::uninitialized});
  EXPECT_EQ(Report(results, {}).alarms().size(), 1U);
}

TEST(Causes, VagueDoubtsAboutOneVariableShareOne) {
  Results results = alarms_at("x;\nx;\nx;\nx;\n", "x");
  results.checks[0].message = "'p->a' may be outside its object";
  results.checks[1].message = "'*p' may be outside its object";
  results.checks[2].message = "'q->a' may be outside its object";
  results.checks[3].message = "'p->b' may be outside its object";
  results.checks[3].counterexample.emplace();
  const Report report(results, {});
  ASSERT_EQ(report.causes.size(), 3U);
  EXPECT_EQ(report.causes[0].cause.name, "p");
  EXPECT_EQ(report.findings[1].cause, 0U);
}

TEST(Causes, TheOneWithTheMostAlarmsIsFirstAndItsRemedyIsGivenOnce) {
  Results results = alarms_at(std::string(12, 'x'), "x");
  for (std::size_t index = 1; index < 12; ++index)
    results.checks[index].cause = Cause{CauseKind::unknown_result, {"a.c", 1, 1}, index < 4 ? "few" : "many"};
  const Report report(results, {});
  ASSERT_EQ(report.causes.size(), 3U);
  EXPECT_EQ(report.causes[0].cause.name, "many");
  EXPECT_EQ(report.causes[report.findings[0].cause].id, "c3");
  const std::string text = to_text(report, {});
  EXPECT_TRUE(text.starts_with("a.c:1:5: warning"));
  EXPECT_EQ(occurrences(text, "= remedy"), 2U);
  EXPECT_EQ(occurrences(text, "      8  c1  a.c:1: 'many' has no body"), 1U);
  EXPECT_EQ(occurrences(text, "Alarms by file:\n     12  a.c\n"), 1U);
}

TEST(Text, ATerminalGetsTheConfirmedAlarmsAndOneOfEachCause) {
  Results results = alarms_at(std::string(30, 'x'), "x");
  for (CheckResult& check : results.checks) check.cause = Cause{CauseKind::volatile_read, {"a.c", 1, 1}, "n"};
  results.checks[20].counterexample = {.inputs = {{"f", {"a.c", 1, 2}, "8", "n"}}, .values = {"i = 8"}};
  const std::string text = to_text(Report(results, {}), {.is_for_terminal = true});
  EXPECT_TRUE(text.starts_with("a.c:1:21: warning"));
  EXPECT_EQ(occurrences(text, "fails here, with i = 8\na.c:1:2: input: n is 8\n"), 1U);
  EXPECT_EQ(occurrences(text, "2 of 30 alarms are shown"), 1U);
  EXPECT_TRUE(text.ends_with("30 alarms. 1 confirmed.\n"));
}

TEST(Text, ManyDoubtsAboutAParameterAreOneLine) {
  Results results = alarms_at(std::string(14, 'x'), "x");
  for (CheckResult& check : results.checks) check.cause = Cause{CauseKind::parameter, {"a.c", 1, 9}, "ctx"};
  const Report report(results, {});
  EXPECT_TRUE(to_text(report, {})
                  .starts_with("a.c:1:9: warning: nothing is known of the parameter 'ctx': 14 alarms\n"));
  EXPECT_EQ(occurrences(to_text(report, {.shows_all = true}), "[bounds]"), 14U);
}

TEST(Text, WhatIsNotCoveredIsCountedAndListedOnRequest) {
  Results results{.inputs = {"a.c", "a.h"}};
  results.unreached = {{"spare", {"a.c", 3, 1}}};
  results.limits.assign(5, {"call contexts", "copy", {"a.c", 4, 1}});
  results.contexts = {{"tick", ContextKind::interrupt, "in the vector table"}};
  results.certificate = {.valid = 1, .uncovered = 2};
  const Report report(results, {});
  EXPECT_EQ(to_text(report, {}),
            "Running concurrently:\n  - tick: interrupt, in the vector table\n\n"
            "1 function was not analysed, since nothing calls it; -v names it.\n"
            "There is nothing to check in a.c.\n"
            "Budgets ran out: call contexts in 'copy' (a.c:4), call contexts in 'copy' (a.c:4), and 3 more, "
            "which -v lists. A higher --effort raises them.\n"
            "Certificate: 1 valid, 0 invalid, 0 undecided; 2 proved checks uncovered.\n"
            "0 checks. No alarms.\n");
  EXPECT_EQ(
      occurrences(to_text(report, {.is_verbose = true}), "a.c:3:1: not analysed: nothing calls 'spare'"), 1U);
  const std::string json = to_json(report);
  for (const char* part :
       {R"("name": "spare")", R"("function": "copy")", R"("kind": "interrupt")", R"("uncovered": 2)"})
    EXPECT_GT(occurrences(json, part), 0U) << part;
}

TEST(Wording, ACertainFailureIsNotInDoubtButTheUsersTextStays) {
  CheckResult check{.verdict = Verdict::violated,
                    .message = "index 'c - '0' + may + 1' may be outside 'may'"};
  EXPECT_EQ(message_of(check), "index 'c - '0' + may + 1' will be outside 'may'");
  check.verdict = Verdict::unproved;
  EXPECT_EQ(message_of(check), check.message);
}

TEST(Baseline, AlarmsOfKindsThatItDidNotCheckAreShownButDoNotFail) {
  const auto fails = [](const std::string& baseline, CheckKind kind) {
    const Results results = alarms_at("x;", "x", {kind});
    Report report(results, {});
    apply_baseline(report, parse_baseline(baseline, "b.json"));
    EXPECT_EQ(report.alarms().size(), 1U);
    EXPECT_EQ(occurrences(to_text(report, {}), "renew it"), report.has_failing_alarm() ? 0U : 1U);
    return report.has_failing_alarm();
  };
  const std::string released = R"({"stratify_baseline": 1, "alarms": []})";
  EXPECT_TRUE(fails(released, CheckKind::uninitialized));
  EXPECT_FALSE(fails(released, CheckKind::unsupported));
  const Results none;
  EXPECT_TRUE(fails(to_baseline(Report(none, {}), {}), CheckKind::contract));
  EXPECT_FALSE(fails(to_baseline(Report(none, {}), {}), CheckKind::race));
  EXPECT_FALSE(fails(to_baseline(Report(none, {}), {.checks = {CheckKind::null}}), CheckKind::bounds));
}

TEST(Witness, NamesTheDataModelAndWidensLiterals) {
  Results results{.pointer_bytes = 2, .int_bytes = 2, .long_bytes = 4};
  results.files = {{STRATIFY_SOURCE_DIR "/examples/ramp.c", "while"}};
  results.functions = {{.name = "f"}};
  results.functions[0].loops = {{{results.files[0].path, 1, 1},
                                 {"a[1] <= -40000", "x <= 1.5e-3", "i < 1000000000000000007"},
                                 {{"a[1]"}, {"i"}, {"x", false}}}};
  const std::string witness = to_witness(Report(results, {}));
  EXPECT_EQ(occurrences(witness, "data_model: IP16L32"), 1U);
  EXPECT_EQ(occurrences(witness,
                        "(long long)a[1] <= -(long long)40000 && x <= 1.5e-3 && "
                        "(long long)i < ((long long)1 * 1000000000000000000 + 7)"),
            1U)
      << witness;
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
  const Baseline baseline = parse_baseline(to_baseline(Report(before, {}), {}), "b.json");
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
                                          R"({"stratify_baseline": 1, "kinds": [1], "alarms": []})",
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
