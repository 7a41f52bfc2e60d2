#include "frontend/input/flags.h"

#include <llvm/ADT/STLExtras.h>
#include <llvm/ADT/SmallVector.h>
#include <llvm/ADT/StringRef.h>

#include <algorithm>
#include <array>
#include <span>
#include <string_view>

namespace stratify::frontend {
namespace {

/// The value is joined to the flag, or is the next argument.
constexpr auto kept_with_value =
    std::to_array<std::string_view>({"-D", "-U", "-I", "-isystem", "-iquote", "-idirafter", "-isysroot",
                                     "-imacros", "--sysroot", "--target"});
constexpr auto kept_before_value = std::to_array<std::string_view>({"-include", "-target"});
constexpr auto kept_prefixes = std::to_array<std::string_view>(
    {"-std=", "--std=", "-march=", "-mcpu=", "-mmcu=", "-mabi=", "-mfpu=", "-mfloat-abi=", "-fpack-struct=",
     "-fgnuc-version=", "-mlong-double-", "-mdouble=", "-msse", "-mssse3", "-mavx"});
constexpr auto kept_exactly = std::to_array<std::string_view>({"-ansi",
                                                               "-m16",
                                                               "-m32",
                                                               "-m64",
                                                               "-mx32",
                                                               "-mthumb",
                                                               "-marm",
                                                               "-mbig-endian",
                                                               "-mlittle-endian",
                                                               "-EB",
                                                               "-EL",
                                                               "-mfma",
                                                               "-maes",
                                                               "-mpclmul",
                                                               "-mbmi",
                                                               "-mbmi2",
                                                               "-mpopcnt",
                                                               "-mms-bitfields",
                                                               "-mno-ms-bitfields",
                                                               "-malign-double",
                                                               "-nostdinc",
                                                               "-nostdlibinc",
                                                               "-undef",
                                                               "-pthread",
                                                               "-trigraphs",
                                                               "-ffreestanding",
                                                               "-fsigned-char",
                                                               "-funsigned-char",
                                                               "-fno-signed-char",
                                                               "-fno-unsigned-char",
                                                               "-fshort-enums",
                                                               "-fno-short-enums",
                                                               "-fshort-wchar",
                                                               "-fno-short-wchar",
                                                               "-fpack-struct",
                                                               "-fno-pack-struct",
                                                               "-fwrapv",
                                                               "-fno-wrapv",
                                                               "-fno-strict-overflow",
                                                               "-fstrict-overflow",
                                                               "-fgnu89-inline",
                                                               "-fms-extensions",
                                                               "-fdeclspec",
                                                               "-fasm",
                                                               "-fno-asm",
                                                               "-fdollars-in-identifiers"});
constexpr auto dropped_before_value = std::to_array<std::string_view>({"-o",
                                                                       "-x",
                                                                       "-MF",
                                                                       "-MT",
                                                                       "-MQ",
                                                                       "-MJ",
                                                                       "-Xclang",
                                                                       "-Xlinker",
                                                                       "-Xassembler",
                                                                       "-Xpreprocessor",
                                                                       "-mllvm",
                                                                       "--param",
                                                                       "-include-pch",
                                                                       "-ivfsoverlay",
                                                                       "-L",
                                                                       "-l",
                                                                       "-B",
                                                                       "-T",
                                                                       "-u",
                                                                       "-z",
                                                                       "-arch",
                                                                       "--config",
                                                                       "-aux-info",
                                                                       "-dumpbase",
                                                                       "-dumpdir",
                                                                       "-wrapper",
                                                                       "--serialize-diagnostics"});
constexpr auto unsupported_prefixes = std::to_array<std::string_view>(
    {"@", "-ffast-math", "-Ofast", "-ffinite-math-only", "-funsafe-math-optimizations", "-mfpmath=387",
     "-fsingle-precision-constant", "-funsigned-bitfields", "-fexec-charset", "-fsso-struct", "-mint8",
     "-fopenmp", "-fwide-exec-charset", "--include", "--imacros", "--define-macro", "--undefine-macro",
     "-iwithprefix"});

bool starts_with_any(std::string_view flag, std::span<const std::string_view> list) {
  return std::ranges::any_of(list, [&](std::string_view prefix) { return flag.starts_with(prefix); });
}

/// Keeps the macros and include paths of `-Wp,-DX,-MD,file`.
void keep_preprocessor_flags(llvm::StringRef list, Flags& flags) {
  llvm::SmallVector<llvm::StringRef> parts;
  list.split(parts, ',');
  for (const llvm::StringRef part : parts)
    if (part.size() > 2 && (part.starts_with("-D") || part.starts_with("-U") || part.starts_with("-I")))
      flags.kept.push_back(part.str());
}

}  // namespace

Flags filter_flags(const std::vector<std::string>& arguments) {
  Flags flags;
  for (std::size_t i = 0; i < arguments.size(); ++i) {
    const std::string& flag = arguments[i];
    if (llvm::is_contained(dropped_before_value, flag)) {
      ++i;
    } else if (llvm::is_contained(kept_with_value, flag) || llvm::is_contained(kept_before_value, flag)) {
      if (++i == arguments.size()) break;
      flags.kept.push_back(flag == "--target" ? "-target" : flag);
      flags.kept.push_back(arguments[i]);
    } else if (flag.starts_with("-Wp,")) {
      keep_preprocessor_flags(flag, flags);
    } else if (flag == "-I-" || starts_with_any(flag, unsupported_prefixes)) {
      flags.unsupported.push_back(flag);
    } else if (starts_with_any(flag, kept_with_value) || starts_with_any(flag, kept_prefixes) ||
               llvm::is_contained(kept_exactly, flag)) {
      flags.kept.push_back(flag);
    }
  }
  return flags;
}

}  // namespace stratify::frontend
