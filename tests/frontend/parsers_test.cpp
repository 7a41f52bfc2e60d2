#include <gtest/gtest.h>

#include "frontend/annotations/acsl.h"
#include "frontend/input/flags.h"
#include "frontend/input/format.h"
#include "frontend/input/text.h"
#include "sources.h"

namespace stratify::frontend {
namespace {

using namespace std::string_literals;

std::string in_c(const std::string& predicate) {
  const std::vector<Clause> clauses = parse_annotation("//@ assert " + predicate + ";");
  return clauses.at(0).kind == Clause::Kind::assertion
             ? clauses.at(0).condition.substr(1, clauses.at(0).condition.size() - 2)
             : "not understood";
}

TEST(Acsl, ChainsComparisons) {
  EXPECT_EQ(in_c("0 <= i < n + 1"), "(0 <= i && i < n + 1)");
  EXPECT_EQ(in_c("(a < b) == c"), "(a < b) == c");
}

TEST(Acsl, ImplicationIsWeakAndGroupsToTheRight) {
  EXPECT_EQ(in_c("a && b ==> c ==> \\false"), "(!(a && b) || ((!(c) || (0))))");
  EXPECT_EQ(in_c("a ==> b <==> c"), "(!((!(a) || (b))) == !(c))");
}

TEST(Acsl, RejectsWhatItCannotRead) {
  for (const char* predicate : {"a < b > c", "a != b != c", "x = 1", "i++", "(a", "a)", "\\valid(p)", "",
                                "a }", "''\\'", "\\forall integer i; i == i", "\"text\""})
    EXPECT_EQ(in_c(predicate), "not understood") << predicate;
  EXPECT_EQ(in_c(repeat("(", 10000) + "1" + repeat(")", 10000)), "not understood");
  EXPECT_EQ(in_c(repeat("(0 < ", 60) + "1" + repeat(" < 2)", 60)), "not understood");
}

TEST(Acsl, SplitsClauses) {
  const auto clauses =
      parse_annotation("/*@ requires name: n > 0;\n @ ensures \\forall int i; i; behavior b: requires 0; */");
  ASSERT_EQ(clauses.size(), 3);
  EXPECT_EQ(clauses[0].kind, Clause::Kind::precondition);
  EXPECT_EQ(clauses[0].text, "n > 0");
  EXPECT_EQ(clauses[1].text, "ensures \\forall int i; i");
  EXPECT_EQ(clauses[2].kind, Clause::Kind::other);
}

TEST(Acsl, GivesEachRangeAPointerAndTwoBounds) {
  const auto condition = [](const std::string& clause) {
    return parse_annotation("//@ " + clause + ";").at(0).condition;
  };
  EXPECT_EQ(condition("requires \\valid(p + 1 + (0 .. n - 1))"),
            "(__stratify_valid(0, (p + 1), (0), (n - 1)))");
  EXPECT_EQ(condition("requires \\separated(&a[1..2], q)"),
            "(__stratify_separated(0, (a), (1), (2), (q), 0, 0))");
  EXPECT_EQ(condition("assigns *p, s->n, a[..] \\from x"),
            "__stratify_assigns(0, (p), 0, 0, &(s -> n), 0, 0, (a), 0, __stratify_all)");
  EXPECT_EQ(parse_annotation("//@ ensures \\result > \\old(*p);").at(0).olds, Lines{"(* p)"});
  for (const char* clause : {"requires \\result", "requires \\old(x)", "ensures \\old(\\old(x))",
                             "requires \\valid(p, q)", "requires \\valid((0..1))", "requires \\valid(p",
                             "assigns a[0..1].x", "assigns", "requires \\valid(p + (0..))"})
    EXPECT_EQ(condition(clause), "") << clause;
  EXPECT_EQ(condition("requires " + repeat("\\valid(", 10000) + "p" + repeat(")", 10000)), "");
  EXPECT_EQ(condition("requires " + repeat("\\min(1, ", 90) + "2" + repeat(")", 90)), "");
}

TEST(Acsl, IgnoresOtherComments) {
  for (const char* comment : {"// assert 0;", "//@{", "/*@}*/", "/*@*/"})
    EXPECT_TRUE(parse_annotation(comment).empty()) << comment;
}

TEST(Decode, ReadsEachEncodingAlike) {
  for (const std::string& bytes : {"a\xC3\xA9\n"s,
                                   "\xEF\xBB\xBF"
                                   "a\xC3\xA9\r\n"s,
                                   "a\xE9\r\x1A"s,
                                   "\xFF\xFE"
                                   "a\0\xE9\0\n\0"s,
                                   "\0a\0\xE9\0\r\0\n"s,
                                   "\xFF\xFE\0\0"
                                   "a\0\0\0\xE9\0\0\0\n\0\0\0"s})
    EXPECT_EQ(decode(bytes).utf8, "a\xC3\xA9\n") << testing::PrintToString(bytes);
  EXPECT_EQ(decode("\xFE\xFF\xD8\x3D\xDE\x00"s).utf8, "\xF0\x9F\x98\x80");
}

TEST(Decode, RefusesWhatIsNotText) {
  EXPECT_TRUE(mentions(decode("\x7F"
                              "ELF\2\1\1\0\0\0"s)
                           .error,
                       "binary"));
  EXPECT_TRUE(mentions(decode("\xFF\xFE\x3D\xD8"
                              "a\0"s)
                           .error,
                       "UTF-16"));
}

TEST(Flags, KeepsWhatDecidesTheMeaning) {
  const Lines flags{"-D", "A=1", "-I", "include", "-std=c99", "-include", "config.h", "--target=avr", "-m32"};
  EXPECT_EQ(filter_flags(flags).kept, flags);
  EXPECT_EQ(filter_flags({"-Wp,-DB,-MD,file.d"}).kept, (Lines{"-D", "B"}));
}

TEST(Flags, KeepsWhatUndoesAKeptFlag) {
  const Lines flags{"-fno-strict-overflow", "-fstrict-overflow", "-fpack-struct", "-fno-pack-struct"};
  EXPECT_EQ(filter_flags(flags).kept, flags);
}

TEST(Flags, DropsWhatLoadsRunsOrWrites) {
  const Flags flags = filter_flags({"-Xclang",
                                    "-load",
                                    "-Xclang",
                                    "-DX",
                                    "-fplugin=x.so",
                                    "-o",
                                    "-Dout",
                                    "-MF",
                                    "x.d",
                                    "-MD",
                                    "-save-temps",
                                    "-B",
                                    "bin",
                                    "--config",
                                    "x.cfg",
                                    "-fmodules",
                                    "-include-pch",
                                    "x.pch",
                                    "-fconserve-stack",
                                    "@more",
                                    "-ffast-math"});
  EXPECT_EQ(flags.kept, (Lines{"-D", "X"}));
  EXPECT_EQ(flags.unsupported, (Lines{"-fplugin=x.so", "--config x.cfg", "-fmodules", "@more", "-ffast-math",
                                      "-include-pch x.pch"}));
}

TEST(Format, ReadsDirectives) {
  const Format printed = parse_format("%%%-08.3lld: %.*s%m", false).value();
  EXPECT_EQ(printed.plain_characters, 3);
  ASSERT_EQ(printed.directives.size(), 3);
  EXPECT_EQ(printed.directives[0].length, "ll");
  EXPECT_EQ(printed.directives[0].width, 8);
  EXPECT_EQ(printed.directives[0].precision, 3);
  EXPECT_EQ(printed.directives[1].precision_argument, 1);
  EXPECT_EQ(printed.directives[1].argument, 2);
  EXPECT_FALSE(printed.directives[2].argument);
  EXPECT_EQ(parse_format("%9[^]%]", true).value().directives.size(), 1);
}

TEST(Format, ReadsTheExtensionsOfGlibc) {
  const Format numbered = parse_format("%2$'*1$d %3$S", false).value();
  EXPECT_EQ(numbered.directives[0].argument, 1);
  EXPECT_EQ(numbered.directives[0].width_argument, 0);
  EXPECT_TRUE(numbered.directives[1].is_wide());
  const Format scanned = parse_format("%*d %9ms", true).value();
  EXPECT_FALSE(scanned.directives[0].argument);
  EXPECT_TRUE(scanned.directives[1].has_flag("m"));
}

TEST(Format, RejectsMistakes) {
  for (const char* format : {"%", "%[a", "%md", "%0s", "%99999999999d", "%1$d %d"})
    EXPECT_FALSE(parse_format(format, true)) << format;
  for (const char* format : {"%2$d", "%0$d", "%y", "%.-1d", "%hhhd", "%[a]"})
    EXPECT_FALSE(parse_format(format, false)) << format;
}

}  // namespace
}  // namespace stratify::frontend
