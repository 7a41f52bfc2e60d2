#include <sys/stat.h>

#include "sources.h"

namespace stratify::frontend {
namespace {

using namespace std::string_literals;

class Files : public Sources {};
class Limits : public Sources {};

class Database : public Sources {
 protected:
  Input with_database(const std::string& json) const {
    write("compile_commands.json", json);
    return {.compilation_database = folder};
  }
};

std::string utf16(const std::string& latin1) {
  std::string bytes = "\xFF\xFE";
  for (const char c : latin1) bytes += {c, '\0'};
  return bytes;
}

TEST_F(Files, EncodingsAndLineEndsChangeNothing) {
  const auto read_as = [&](const auto& encode, const std::string& end) {
    write("d\xC3\xA9j\xC3\xA0 vu/table.h", encode("// caf\xE9" + end + "int table[4];" + end));
    const std::string text =
        "#include \"table.h\"" + end + "// note" + end + "int f(int i) { return table[i]; }";
    return claims(load({.files = {write("d\xC3\xA9j\xC3\xA0 vu/main.c", encode(text))}}));
  };
  const Lines expected{"3:23 index 'i' is within 'table[4]'"};
  for (const char* end : {"\n", "\r\n", "\r"}) {
    EXPECT_EQ(read_as(std::identity(), end), expected);
    EXPECT_EQ(read_as(utf16, end), expected);
    EXPECT_EQ(read_as([](const std::string& text) { return text + "\x1A"; }, end), expected);
  }
}

TEST_F(Files, ALegacyLiteralIsReported) {
  EXPECT_TRUE(mentions(load_text("char s[] = \"\xE9\"; int main() {}").assumptions.at(0), "not Unicode"));
  EXPECT_EQ(load_text("/* \xE9 */ int main() {}").assumptions, Lines{});
}

TEST_F(Files, RefusalsNameTheFileAndTheCause) {
  EXPECT_TRUE(mentions(refusal({.files = {folder / "absent.c"}}), "absent.c': No such file"));
  EXPECT_TRUE(mentions(refusal({.files = {folder}}), "is a folder"));
  EXPECT_TRUE(mentions(refusal_of("\x7F"
                                  "ELF\2\1\1\0\0\0"s),
                       "main.c': it is a binary file"));
  EXPECT_TRUE(mentions(refusal_of("int main() {\n return 0 }"), "main.c:2:10: expected ';'"));
  EXPECT_TRUE(mentions(refusal_of("#include \"absent.h\"\n"), "main.c:1:10: 'absent.h' file not found"));
  EXPECT_TRUE(mentions(refusal_of("#include __FILE__\n#include __FILE__\n"), "nested too deeply"));
  EXPECT_TRUE(mentions(refusal_of("namespace n {}\n"), "C++"));
  EXPECT_TRUE(mentions(refusal({.files = {write("a.cpp", "int main() {}")}}), "a.cpp' is C++"));
  EXPECT_TRUE(
      mentions(refusal({.files = {write("a.c", "")}, .entries = {"start"}}), "'start' is not defined"));
  EXPECT_TRUE(mentions(refusal({.files = {write("a.c", "")}, .compiler_flags = {"-std=c00"}}), "c00"));
  EXPECT_TRUE(mentions(refusal({.files = {write("a.c", "")}, .compiler_flags = {"--target=none"}}), "none"));
}

TEST_F(Files, AHeaderThatIsAPipeIsNotWaitedFor) {
  ASSERT_EQ(mkfifo((folder / "pipe.h").c_str(), 0600), 0);
  EXPECT_TRUE(mentions(refusal_of("#include \"pipe.h\"\n"), "pipe.h': it is not a regular file"));
}

TEST_F(Files, TwoDefinitionsAreRefused) {
  const std::string message =
      refusal({.files = {write("a.c", "int main() {}"), write("b.c", "int main() {}")}});
  EXPECT_TRUE(mentions(message, "b.c:1: 'main' is already defined at"));
}

TEST_F(Files, DebuggingPragmasDoNothing) {
  EXPECT_EQ(refusal_of("#pragma clang __debug crash\n#pragma clang __debug overflow_stack\nint main() {}"),
            "");
}

TEST_F(Limits, DeepAndLongCodeIsRefused) {
  const auto in_function = [&](const std::string& body) { return refusal_of("int f(int x) {" + body + "}"); };
  EXPECT_TRUE(mentions(in_function(repeat("for (;;) {", 20000) + repeat("}", 20000)), "limit"));
  EXPECT_TRUE(mentions(in_function(repeat("for (;;) ", 20000) + ";"), "limit"));
  EXPECT_TRUE(mentions(in_function("return x" + repeat(" + x", 200000) + ";"), "limit"));
  EXPECT_TRUE(mentions(in_function("return x" + repeat(", x", 20000) + ";"), "limit"));
  EXPECT_TRUE(mentions(in_function("return " + repeat("!", 200000) + "x;"), "limit"));
  EXPECT_TRUE(
      mentions(in_function("return " + repeat("(", 20000) + "x" + repeat(")", 20000) + ";"), "limit"));
}

TEST_F(Limits, MacrosThatExplodeAreRefused) {
#if __has_feature(address_sanitizer)
  GTEST_SKIP() << "Unwinding the preprocessor leaks its memory.";
#endif
  const std::string doubling = "#define TWICE(x) x + x\n";
  EXPECT_TRUE(mentions(refusal_of(doubling + "int n = " + repeat("TWICE(", 60) + "1" + repeat(")", 60) + ";"),
                       "limit"));
  EXPECT_TRUE(mentions(refusal_of("#if " + repeat("(", 2000000) + "\n#endif\n"), "limit"));
}

TEST_F(Limits, LargeCodeWithinThemLoads) {
  EXPECT_EQ(load_text("unsigned f(unsigned x) { return x" + repeat(" + x", 4000) + "; }").entries.size(), 1);
  EXPECT_EQ(load_text("void f(int x) {" + repeat("while (x) ", 200) + ";}").loops.size(), 200);
  EXPECT_EQ(load_text("char huge[1L << 40]; int main() {}").objects.at(0).size, std::uint64_t{1} << 40);
}

TEST_F(Database, GivesEachFileItsFlags) {
  write("src/a.c", "#include <size.h>\nint a[SIZE]; int f(int i) { return a[i]; }");
  write("src/b.c", "int b[COUNT]; int g(int i) { return b[i]; }");
  write("include/size.h", "#define SIZE 3\n");
  Input input = with_database(utf16(R"([
    {"directory": "src", "file": "a.c", "command": "gcc -I../include -fconserve-stack -MD -MF a.d -c a.c -o a.o"},
    {"directory": ".", "file": "src/b.c", "arguments": ["cc", "-DCOUNT=2 + 3", "-fplugin=absent.so", "src/b.c"]},
    {"directory": ".", "file": "other.cpp", "command": "c++ other.cpp"}])"));
  EXPECT_EQ(claims(load(input)),
            (Lines{"2:36 index 'i' is within 'a[3]'", "1:37 index 'i' is within 'b[5]'"}));
  EXPECT_FALSE(std::filesystem::exists(folder / "src/a.d"));
  input.files = {folder / "src/b.c"};
  EXPECT_EQ(claims(load(input)).size(), 1);
  input.files = {folder / "c.c"};
  EXPECT_TRUE(mentions(refusal(input), "has no entry for"));
}

TEST_F(Database, ACrossCompilerNamesTheTarget) {
  write("a.c", "int main() {}");
  EXPECT_EQ(load(with_database(R"([{"directory": ".", "file": "a.c", "command": "/opt/avr-gcc a.c"}])"))
                .pointer_bytes,
            2);
}

TEST_F(Database, AProcessorThatClangDoesNotKnowIsReported) {
  write("a.c", "enum e { only }; _Static_assert(sizeof(enum e) == 1 && __thumb__); int main() {}");
  const Input input = with_database(
      R"([{"directory": ".", "file": "a.c", "command": "ccache arm-none-eabi-gcc -mcpu=unheard-of -mthumb a.c"}])");
  EXPECT_EQ(load(input).assumptions,
            Lines{"the compiler flag '-mcpu=unheard-of' is not supported, and is ignored"});
}

TEST_F(Database, ABrokenOneIsRefused) {
  EXPECT_TRUE(mentions(refusal({.compilation_database = folder}), "compile_commands.json': No such file"));
  EXPECT_TRUE(mentions(refusal(with_database("[{")), "invalid JSON"));
  EXPECT_TRUE(mentions(refusal(with_database("{}")), "not a JSON array"));
  EXPECT_TRUE(mentions(refusal(with_database("[]")), "lists no C file"));
  EXPECT_TRUE(mentions(refusal(with_database(R"([{"file": "a.c"}])")), "entry 1 has no \"directory\""));
  EXPECT_TRUE(mentions(refusal(with_database(repeat("[", 100000))), "nested too deeply"));
}

}  // namespace
}  // namespace stratify::frontend
