#include "ir/print.h"
#include "sources.h"

namespace stratify::frontend {
namespace {

class Checks : public Sources {};
class Annotations : public Sources {};
class Loops : public Sources {};

TEST_F(Checks, AreInTheUsersWords) {
  EXPECT_EQ(claims(load_text("int f(int *p, int n) {\n  return *p / (n -\n 1);\n}")),
            (Lines{"2:10 'p' is not null", "2:10 'p' points to a live object",
                   "2:10 '*p' is within its object", "2:10 '*p' is initialised", "2:16 'n - 1' fits in 'int'",
                   "2:10 divisor 'n - 1' is not zero", "2:10 '*p / (n - 1)' fits in 'int'"}));
}

TEST_F(Checks, ThatTheTypesRuleOutAreLeftOut) {
  EXPECT_EQ(claims(load_text(
                "long f(char a, short b, int c, unsigned d) { return a * b + c / 2 + (d << 3) + 1L; }")),
            Lines{});
}

TEST_F(Checks, InAMacroOrAModelAreAtTheUsersLine) {
  const ir::SourceProgram program = load_text(
      "#include <stdlib.h>\n#define NEXT(x) x + 1\nint f(int n, void *p) {\n free(p);\n return NEXT(n);\n}");
  EXPECT_EQ(claims(program), (Lines{"4:2 'p' is null or a live allocation, in the call to 'free'",
                                    "5:14 'NEXT(n)' fits in 'int'"}));
}

TEST_F(Checks, EachAssertionIsOne) {
  const std::string text = "#include <assert.h>\nvoid f(int a, int b) { assert(a > 0 && (b < 0 || a < b)); }";
  EXPECT_EQ(claims(load_text(text)), Lines{"2:24 assertion 'a > 0 && (b < 0 || a < b)' holds"});
  EXPECT_EQ(claims(load_text(text, {"-DNDEBUG"})), Lines{});
}

TEST_F(Checks, BothOrdersOfEvaluationShareThem) {
  const ir::SourceProgram program =
      load_text("int g, a[2]; int set() { return g = 1; } int main() { return a[g] & set(); }");
  EXPECT_EQ(claims(program), Lines{"1:62 index 'g' is within 'a[2]'"});
  const auto bounds = std::ranges::find(program.checks, false, &ir::CheckSite::is_tacit);
  const std::string mention = "check#" + std::to_string(bounds - program.checks.begin());
  const std::string text = to_string(program);
  EXPECT_NE(text.find(mention), text.rfind(mention));
}

TEST_F(Checks, ThatAreNotMadeAreReported) {
  EXPECT_TRUE(
      mentions(load_text("struct s { int a : 3; }; int f(struct s *p) { return p->a; }").assumptions.back(),
               "bit-field"));
}

TEST_F(Checks, OfAlignmentAreLeftOutWhereNoCastRaisesIt) {
  const auto count = [&](const std::string& text) {
    return std::ranges::count(load_text(text).checks, CheckKind::undefined, &ir::CheckSite::kind);
  };
  EXPECT_EQ(count("int f(int *p) { return *p; }"), 0);
  EXPECT_EQ(count("int f(int *p) { return *p; } int g(char *c) { return f((int *)c); }"), 1);
}

TEST_F(Sources, FunctionsThatNothingNamesAreUnreached) {
  const ir::SourceProgram program = load_text(
      "static void inner(void) {} void outer(void) { inner(); }\n"
      "static void listed(void) {} void (*table[])(void) = {listed}; void called(void) {} int main(void) { "
      "called(); }");
  Lines names;
  for (const Unreached& function : program.unreached) names.push_back(function.name);
  EXPECT_EQ(names, (Lines{"inner", "outer"}));
}

TEST_F(Sources, ADuplicateDefinitionNamesBothFilesAndTheWayOut) {
  const std::string text =
      refusal({.files = {write("a.c", "int main(void) {}"), write("b.c", "int main(void) {}")}});
  EXPECT_TRUE(mentions(text, "a.c' or '"));
  EXPECT_TRUE(mentions(text, "leave out"));
}

TEST_F(Annotations, ThatAreNotUnderstoodAreReportedAndTheRestKept) {
  const ir::SourceProgram program = load_text(R"(int main() {
  int i = 0;
  //@ assert unknown_name > 0;
  //@ loop invariant i >= 0;
  //@ assert predicate(i);
  for (i = 0; /*@ assert i; */ i < 0;) {}
  if (i) i = 1; //@ assert i == 1;
  else i = ({ 2; /*@ assert 1; */ });
#define ONE 1 //@ assert 0;
  //@ assert i == ONE;
})");
  EXPECT_EQ(claims(program), Lines{"10:7 assertion 'i == ONE' holds"});
  EXPECT_EQ(program.assumptions.size(), 7);
  EXPECT_TRUE(
      mentions(program.assumptions.at(0), "main.c:3: the annotation 'unknown_name > 0' is not understood"));
}

TEST_F(Annotations, DoNotHideASyntaxError) {
  EXPECT_TRUE(mentions(refusal_of("int main() {\n//@ assert 1;\nreturn 0 }"), "main.c:3:9: expected ';'"));
}

TEST_F(Annotations, AContractBelongsToTheNextFunction) {
  const ir::SourceProgram program =
      load_text("//@ requires n > 0;\nint n;\n//@ requires m > 1;\nvoid f(int n) {}\nint main() { f(0); }");
  ASSERT_EQ(program.assumptions.size(), 2);
  EXPECT_TRUE(mentions(program.assumptions[0], "main.c:1: the annotation 'n > 0' is not on a function"));
  EXPECT_TRUE(mentions(program.assumptions[1], "main.c:3: the annotation 'm > 1' is not understood"));
}

TEST_F(Loops, KnowTheNamesInScopeAndWhatTheyAssign) {
  const ir::SourceProgram program = load_text(R"(int shadowed, a[4];
void f(int n, int *p) {
  { int gone; }
  for (int i = 0, shadowed; i < n; i++) { int inner; a[inner = i] = 0; }
  while (n) *p = 0;
}
int later;)");
  ASSERT_EQ(program.loops.size(), 2);
  const ir::SourceLoop& loop = program.loops[0];
  Lines names;
  for (const VarId id : loop.variables) names.push_back(program.variables[id].name);
  for (const ir::ObjectId id : loop.objects) names.push_back(program.objects[id].name);
  EXPECT_EQ(names, (Lines{"n", "p", "i", "shadowed", "a"}));
  EXPECT_EQ(loop.position.line, 4);
  EXPECT_EQ(loop.assigns, (Lines{"a[..]", "i"}));
  EXPECT_FALSE(program.loops[1].assigns);
}

TEST_F(Sources, TheModelsParseForEveryTargetAndDialect) {
  for (const char* flag :
       {"--target=avr", "--target=msp430", "--target=arm-none-eabi", "--target=aarch64-linux-gnu",
        "--target=powerpc-linux-gnu", "--target=x86_64-w64-mingw32", "-std=c89", "-std=c23"})
    EXPECT_EQ(load_text("void free(void *); int main(void) { free(0); return 0; }", {flag}).checks.size(), 1)
        << flag;
}

}  // namespace
}  // namespace stratify::frontend
