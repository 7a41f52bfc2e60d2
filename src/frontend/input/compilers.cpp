#include "frontend/input/compilers.h"

#include <fmt/format.h>
#include <llvm/ADT/STLExtras.h>
#include <llvm/ADT/StringExtras.h>
#include <llvm/Support/Path.h>
#include <llvm/Support/Regex.h>
#include <llvm/TargetParser/Triple.h>

#include <array>

namespace stratify::frontend {
namespace {

using Family = Compiler::Family;

ShellWords words_of(std::string_view text) {
  ShellWords words;
  for (const llvm::StringRef word : llvm::split(text, ' ')) words.push_back(word.str());
  return words;
}

/// Where GCC and Clang disagree on bare ARM: each enumeration is as small as it can be, and `int32_t` is
/// `long`.
void add_bare_arm_defaults(ShellWords& flags) {
  flags.emplace_back("-fshort-enums");
  for (const std::string_view type : {"INT32", "UINT32", "INT_LEAST32", "UINT_LEAST32"}) {
    flags.insert(flags.end(),
                 {"-U", fmt::format("__{}_TYPE__", type), "-D",
                  fmt::format("__{}_TYPE__=long {}int", type, type.starts_with('U') ? "unsigned " : "")});
  }
}

std::optional<Compiler> cross_compiler(const std::string& prefix, Family family) {
  Compiler compiler{.family = family, .triple = prefix};
  if (prefix.starts_with("xtensa")) {
    compiler.defaults = words_of(
        "--target=arm-none-eabi -fshort-wchar -U __arm__ -U __arm -U __ARMEL__ -U __ARM_ARCH -U __ARM_EABI__ "
        "-D __XTENSA__ -D __xtensa__ -D __XTENSA_EL__ -D __IEEE_LITTLE_ENDIAN=");
    compiler.caveat =
        "Clang has no Xtensa target, so the code is read for 32-bit ARM, whose types have the same sizes";
    return compiler;
  }
  // Some toolchains leave the width to -march.
  const std::string name = prefix.starts_with("riscv-") ? "riscv32-unknown-elf" : prefix;
  const llvm::Triple triple(llvm::Triple::normalize(name));
  if (triple.getArch() == llvm::Triple::UnknownArch) return std::nullopt;
  compiler.defaults = {"--target=" + name};
  if (family == Family::gcc && (triple.isARM() || triple.isThumb()) &&
      triple.getOS() == llvm::Triple::UnknownOS)
    add_bare_arm_defaults(compiler.defaults);
  return compiler;
}

struct Vendor {
  std::string_view name;
  Family family;
  std::string_view defaults;
};

constexpr auto vendors = std::to_array<Vendor>({
    {"iccarm", Family::iar, "--target=arm-none-eabi -mthumb -fshort-enums"},
    {"iccavr", Family::iar, "--target=avr -funsigned-char -fshort-enums"},
    {"icc430", Family::iar, "--target=msp430 -funsigned-char -fshort-enums"},
    {"iccriscv", Family::iar, "--target=riscv32-unknown-elf -fshort-enums"},
    {"armcc", Family::keil, "--target=arm-none-eabi -mthumb -fshort-enums -fshort-wchar"},
    {"armclang", Family::clang, "--target=arm-none-eabi"},
    {"tiarmclang", Family::clang, "--target=arm-none-eabi -fshort-enums"},
    {"cl", Family::microsoft, "--target=x86_64-pc-windows-msvc"},
    {"clang-cl", Family::microsoft, "--target=x86_64-pc-windows-msvc"},
    {"emcc", Family::clang, "--target=wasm32-unknown-emscripten"},
});

/// A flag of IAR's or Keil's. One that ends in `=` takes a value, which may also be the next argument.
struct Spelling {
  std::string_view theirs;
  std::string_view ours;  ///< Empty if it is harmless.
};

constexpr auto vendor_spellings = std::to_array<Spelling>({
    {"--cpu=", "-mcpu="},
    {"--preinclude=", "-include"},
    {"--system_include_dir=", "-isystem"},
    {"--char_is_signed", "-fsigned-char"},
    {"--signed_chars", "-fsigned-char"},
    {"--char_is_unsigned", "-funsigned-char"},
    {"--unsigned_chars", "-funsigned-char"},
    {"--enum_is_int", "-fno-short-enums"},
    {"--wchar32", "-fno-short-wchar"},
    {"--bigend", "-mbig-endian"},
    {"--endian=", ""},
    {"--c89", "-std=gnu89"},
    {"--c90", "-std=gnu89"},
    {"--c99", "-std=gnu99"},
    {"--fpu=", ""},
    {"--dlib_config=", ""},
    {"--cpu_mode=", ""},
    {"--apcs=", ""},
    {"--depend=", ""},
    {"--dependencies=", ""},
    {"--diag_suppress=", ""},
    {"--omf_browse=", ""},
    {"--debug", ""},
    {"--silent", ""},
    {"--thumb", ""},
    {"--arm", ""},
    {"--gnu", ""},
    {"--li", ""},
    {"--littleend", ""},
    {"--split_sections", ""},
    {"--no_cse", ""},
    {"--no_unroll", ""},
    {"--no_inline", ""},
    {"--no_code_motion", ""},
    {"--no_tbaa", ""},
    {"--no_clustering", ""},
    {"--no_scheduling", ""},
    {"--vla", ""},
    {"-e", ""},
    {"-r", ""},
});

std::string last_value(const Flags& flags, llvm::StringRef prefix) {
  for (llvm::StringRef flag : llvm::reverse(flags.kept))
    if (flag.consume_front(prefix)) return flag.str();
  return {};
}

}  // namespace

std::optional<Compiler> identify_compiler(const std::string& path) {
  const std::string name = llvm::sys::path::filename(path, llvm::sys::path::Style::windows).lower();
  llvm::SmallVector<llvm::StringRef> parts;
  for (const Vendor& vendor : vendors) {
    if (!llvm::Regex(fmt::format("^{}(-[0-9.]+)?(\\.exe)?$", vendor.name)).match(name)) continue;
    Compiler compiler{vendor.family, words_of(vendor.defaults)};
    if (vendor.family == Family::iar || vendor.family == Family::keil)
      compiler.caveat =
          fmt::format("code for '{}' is read as by GCC with {}: its own macros and keywords are not defined",
                      vendor.name, vendor.defaults);
    if (vendor.name == "cl") {
      const bool is_narrow = llvm::Regex("[/\\\\]x86[/\\\\][^/\\\\]*$", llvm::Regex::IgnoreCase).match(path);
      if (is_narrow) compiler.defaults = {"--target=i686-pc-windows-msvc"};
      compiler.caveat = fmt::format("'cl' is taken to compile for {}-bit Windows", is_narrow ? 32 : 64);
    }
    return compiler;
  }
  const llvm::Regex pattern(
      R"(^((.*)-)?(gcc|cc|clang|c89|c99|icx|mpicc|g\+\+|c\+\+|clang\+\+)(-?[0-9.]+)?(-posix|-win32)?(\.exe)?$)");
  if (!pattern.match(name, &parts)) return std::nullopt;
  const Family family = parts[3].starts_with("clang") ? Family::clang : Family::gcc;
  std::optional<Compiler> compiler =
      parts[2].empty() || parts[2] == "musl" ? Compiler{family} : cross_compiler(parts[2].str(), family);
  if (compiler && parts[3].ends_with("++"))
    compiler->caveat = fmt::format("'{}' compiles C files as C++, but they are read as C", name);
  if (compiler && compiler->triple.empty() && name.ends_with(".exe")) {
    compiler->defaults = {"--target=x86_64-w64-mingw32"};
    compiler->caveat = fmt::format("'{}' is taken to compile for 64-bit Windows", name);
  }
  return compiler;
}

ShellWords translate_flags(const ShellWords& arguments, Family family) {
  if (family != Family::iar && family != Family::keil) return arguments;
  ShellWords translated;
  for (std::size_t index = 0; index < arguments.size(); ++index) {
    const auto [name, joined] = llvm::StringRef(arguments[index]).split('=');
    const auto* spelling = llvm::find_if(vendor_spellings, [&](const Spelling& known) {
      return llvm::StringRef(known.theirs).rtrim('=') == name;
    });
    if (spelling == vendor_spellings.end()) {
      translated.push_back(name.starts_with("-J") ? "-isystem" + arguments[index].substr(2)
                                                  : arguments[index]);
      continue;
    }
    std::string value = joined.str();
    if (spelling->theirs.ends_with('=') && value.empty() && index + 1 < arguments.size())
      value = arguments[++index];
    // Such as "Cortex-M4.fp" and "Cortex-M0+".
    if (name == "--cpu")
      value =
          llvm::StringRef(value).split('.').first.rtrim("F+").lower() + (value.ends_with('+') ? "plus" : "");
    if (name == "--endian") {
      translated.emplace_back(value.starts_with('b') ? "-mbig-endian" : "-mlittle-endian");
    } else if (!spelling->ours.empty()) {
      translated.push_back(std::string(spelling->ours) + value);
    }
  }
  return translated;
}

std::string target_of(const Flags& flags) { return last_value(flags, "--target="); }

std::optional<Compiler> compiler_implied_by(const Flags& flags) {
  const std::string target = target_of(flags);
  if (target.starts_with("xtensa")) return cross_compiler(target, Family::gcc);
  std::string triple = target == "arm-none-eabi" ? target : "";
  if (target.empty()) {
    const std::string part = last_value(flags, "-mmcu=");
    const std::string processor = last_value(flags, "-mcpu=");
    const std::string architecture = last_value(flags, "-march=");
    if (!part.empty()) triple = part.starts_with("msp430") ? "msp430" : "avr";
    if (processor.starts_with("cortex-m") || processor.starts_with("cortex-r")) triple = "arm-none-eabi";
    if (architecture.starts_with("rv32") || architecture.starts_with("rv64"))
      triple = "riscv" + architecture.substr(2, 2) + "-unknown-elf";
  }
  if (triple.empty()) return std::nullopt;
  std::optional<Compiler> compiler = cross_compiler(triple, Family::gcc);
  const bool says_size =
      llvm::is_contained(flags.kept, "-fshort-enums") || llvm::is_contained(flags.kept, "-fno-short-enums");
  if (target.empty())
    compiler->caveat =
        fmt::format("the processor's flags are taken to mean {}-gcc; --target names another target", triple);
  if (!target.empty() && !says_size)
    compiler->caveat =
        "enumerations are as small as they can be, as arm-none-eabi-gcc makes them; for Clang, pass "
        "-fno-short-enums";
  return compiler;
}

}  // namespace stratify::frontend
