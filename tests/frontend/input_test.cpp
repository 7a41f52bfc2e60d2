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

  /// The database of one command for `a.c`, which compiles only if the condition holds.
  Input requiring(const std::string& condition, const std::string& command) const {
    write("a.c", "_Static_assert(" + condition + R"(, "misread"); int main(void) { return 0; })");
    return with_command(command);
  }

  Input with_command(const std::string& command) const {
    std::string escaped;
    for (const char c : command) escaped += c == '"' || c == '\\' ? std::string{'\\', c} : std::string{c};
    return with_database(R"([{"directory": ".", "file": "a.c", "note": 1, "command": ")" + escaped + "\"}]");
  }

  static std::string notes_on(const Input& input) {
    std::string notes;
    for (const std::string& assumption : load(input).assumptions) notes += assumption + "\n";
    return notes;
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

TEST_F(Database, EveryWayToDefineAMacroIsRead) {
  write("n.h", "#define N 3\n");
  write("inner/deep.h", "#define N 3\n");
  write("outer.rsp", "@inner.rsp\r\n");
  write("inner.rsp", utf16("'-DN=1 + 2'"));
  write("inner/clang.cfg", "# Ours.\n-include <CFGDIR>/deep.h\n");
  for (const char* command : {"gcc '-DN=sizeof \"\\n\" + 1' a.c",
                              R"(gcc -DN=sizeof\ \"ab\" a.c)",
                              "gcc @outer.rsp",
                              "gcc -includen.h",
                              "gcc --include=n.h",
                              "gcc --include n.h",
                              "gcc --define-macro N=3",
                              "gcc -imacros n.h",
                              "gcc -Wp,-MD,a.d,-D,N=3",
                              "gcc -Xpreprocessor -DN=3",
                              "clang -Xclang -include -Xclang n.h",
                              "clang -Xclang -include-pch -Xclang n.h.pch -Xclang -include -Xclang n.h",
                              "clang -include-pch n.h.pch",
                              "clang --config inner/clang.cfg",
                              "clang -DN=3 --config=inner/clang.cfg",
                              "gcc -iprefix ./ -iwithprefix inner -include deep.h",
                              "env CPATH=inner gcc -include deep.h",
                              "cd inner && gcc -include deep.h ../a.c",
                              "ccache -DN=3 -c a.c",
                              "clang-cl /nologo /W4 /DN=3 /c -- a.c",
                              "clang-cl /FIn.h /Foa.obj",
                              "clang --driver-mode=cl /clang:-DN=3",
                              "gcc -Os -DN=__OPTIMIZE__+__OPTIMIZE_SIZE__+1",
                              "gcc-12 -DN=3 -O2 -g3 -Wall -fPIC -fno-common -ffunction-sections -o a.o",
                              "gcc-12 -DN=3 -MMD -MF a.d -pipe -mtune=generic --param x=1"}) {
    EXPECT_EQ(refusal(requiring("N == 3", command)), "") << command;
    EXPECT_EQ(notes_on(requiring("1", command)), "") << command;
  }
}

TEST_F(Database, TheCompilerIsFoundBehindItsLaunchers) {
  for (const std::string launcher :
       {"env LANG=C", "/usr/bin/env -i", "icecc", "ccache distcc", "A=1 sccache", "cmake -E env X=1"})
    EXPECT_EQ(refusal(requiring("sizeof(int) == 2", launcher + " avr-gcc-5.4.0 -mmcu=atmega8 a.c")), "")
        << launcher;
}

TEST_F(Database, EachCompilerHasItsOwnSizes) {
  const std::string tiny = "sizeof(enum {a}) == 1 && sizeof(long) == 4";
  EXPECT_EQ(
      refusal(requiring(tiny + " && _Generic((__INT32_TYPE__)0, long: 1)", "ARM-NONE-EABI-GCC.EXE a.c")), "");
  EXPECT_EQ(refusal(requiring("sizeof(enum {a}) == 4", "clang --target=arm-none-eabi a.c")), "");
  EXPECT_EQ(refusal(requiring("sizeof(long) == 4 && sizeof(void*) == 8 && (char)-1 > 0", "cl /J a.c")), "");
  EXPECT_EQ(
      refusal(requiring("sizeof(long) == 4", "riscv64-unknown-elf-gcc -march=rv32imac -mabi=ilp32 a.c")), "");
  write("iar.opt", "--char_is_signed -DN=3");
  for (const auto& [command, condition] :
       {std::pair("iccarm a.c --cpu=Cortex-M0+ --endian=little -e --fpu None -f iar.opt",
                  tiny + " && (char)-1 < 0 && N == 3"),
        {"armcc --c99 --cpu Cortex-M4.fp --apcs=interwork a.c", tiny + " && __ARM_ARCH_7EM__"},
        {"xtensa-esp32-elf-gcc -mlongcalls a.c", "sizeof(long) == 4 && __XTENSA__"}}) {
    const std::string notes = notes_on(requiring(condition, command));
    EXPECT_EQ(std::ranges::count(notes, '\n'), 1) << notes;
  }
}

TEST_F(Database, WhatIsNotUnderstoodIsNamed) {
  EXPECT_TRUE(mentions(notes_on(requiring("1", "xc8-cc a.c")), "'xc8-cc' is not known"));
  EXPECT_TRUE(mentions(notes_on(requiring("1", "ccache /opt/sdcc a.c")), "for this machine"));
  for (const std::string flag :
       {"-specs=board.specs", "-fshort-double", "-mint8", "-Ofast", "-funsigned-bitfields", "@absent.rsp",
        "-include-pch absent.pch", "-fplugin=absent.so", "$(FLAGS)"})
    EXPECT_TRUE(mentions(notes_on(requiring("1", "gcc " + flag)), "'" + flag + "' is not supported"));
  EXPECT_TRUE(mentions(notes_on(with_database(R"([{"directory": ".", "file": "a.c", "command": "cc -DA"},
    {"directory": ".", "file": "./a.c", "command": "cc -DB"}, {"directory": ".", "file": "boot.S", "command": "cc"}])")),
                       "not the one with '-D B'"));
  write("loop.rsp", "@loop.rsp");
  EXPECT_TRUE(
      mentions(refusal(with_command("gcc @loop.rsp")), "loop.rsp': files of arguments name each other"));
}

TEST_F(Database, DotsAfterALinkLeadWhereTheSystemLeads) {
  write("real/build/unused", "");
  write("real/a.c", "int right[2]; int f(int i) { return right[i]; }");
  write("a.c", "int wrong[2]; int f(int i) { return wrong[i]; }");
  std::filesystem::create_directory_symlink(folder / "real/build", folder / "link");
  write("DB.JSON", R"([{"directory": "link", "file": "../a.c", "command": "cc ../a.c"}])");
  EXPECT_TRUE(mentions(claims(load({.compilation_database = folder / "DB.JSON"})).at(0), "right"));
}

TEST_F(Files, WhatGccHasPreprocessedIsNotExpandedAgain) {
  const std::string file =
      write("a.i",
            "# 0 \"a.c\"\nvoid drop(void*); void* get(void) __attribute__((__malloc__(drop, 1)));\n"
            "_Float128 wide(_Float64x, _Complex _Float32); int linux, N; int main() {}");
  EXPECT_EQ(refusal({.files = {file}, .compiler_flags = {"-DN=3"}}), "");
}

TEST_F(Files, AProcessorImpliesItsGccAndItsLibraryIsFound) {
  const auto check = [&](const std::string& text, const Lines& flags) {
    return refusal({.files = {write("a.c", text)}, .compiler_flags = flags});
  };
  const std::string arm = "#include <stdio.h>\n_Static_assert(__NEWLIB__ && sizeof(enum {a}) == 1);";
  EXPECT_EQ(check(arm, {"-mcpu=cortex-m4", "-mthumb", "--specs=nano.specs"}), "");
  EXPECT_EQ(check(arm, {"--target=arm-none-eabi"}), "");
  EXPECT_EQ(check("#include <avr/io.h>\n_Static_assert(sizeof(int) == 2 && RAMEND == 0x8FF);",
                  {"-mmcu=atmega328p"}),
            "");
  EXPECT_TRUE(mentions(check(arm, {"--target=arm-none-eabi", "--sysroot=/absent"}), "install libnewlib-dev"));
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
