#include "frontend/input/flags.h"

#include <llvm/ADT/STLExtras.h>
#include <llvm/ADT/StringExtras.h>
#include <llvm/Option/Arg.h>
#include <llvm/Option/ArgList.h>

#include <filesystem>
#include <optional>

#include "frontend/versions/options.h"

namespace stratify::frontend {
namespace {

namespace options = driver::options;

/// By the names that Clang gives them once aliases are resolved.
constexpr std::string_view meaningful_options =
    "-D -U -I -isystem -iquote -idirafter -iprefix -iwithprefix -iwithprefixbefore -isysroot --sysroot= "
    "-include "
    "-imacros -nostdinc -nostdlibinc -nobuiltininc -undef --gcc-toolchain= -std= -ansi --target= -pthread "
    "-ftrigraphs "
    "-fno-trigraphs -ffreestanding -fhosted -fsigned-char -funsigned-char -fno-signed-char "
    "-fno-unsigned-char "
    "-fshort-enums -fno-short-enums -fshort-wchar -fno-short-wchar -fpack-struct -fpack-struct= "
    "-fno-pack-struct -fwrapv "
    "-fno-wrapv -fstrict-overflow -fno-strict-overflow -fgnu89-inline -fno-gnu89-inline -fgnuc-version= "
    "-fms-extensions "
    "-fno-ms-extensions -fms-compatibility -fdeclspec -fasm -fno-asm -fgnu-keywords -fno-gnu-keywords "
    "-fdollars-in-identifiers -mbig-endian -mlittle-endian -mlong-double-64 -mlong-double-80 "
    "-mlong-double-128 "
    "-march= -mcpu= -mmcu= -mabi= -mdouble= -m16 -m32 -m64 -mx32";

/// Clang takes these, but the analysis does not model what they do.
constexpr std::string_view unmodelled_prefixes =
    "-Ofast -mfpmath=387 -mfpmath=both -mno-sse2 -mdaz-ftz -I- /fp:fast -fp:fast";

/// These start flags that concern only warnings, optimisation, debugging, output and linking.
constexpr std::string_view harmless_prefixes =
    "-W -w -O -g -M -o -c -S -E -P -v -l -L -B -T -u -z -e -s -pipe -pedantic -pg -pie -no-pie -nostdlib "
    "-nostartfiles "
    "-nodefaultlibs -no-canonical -rdynamic -rtlib -Q -Xlinker -Xassembler -mllvm -dump -aux-info --param "
    "--coverage "
    "--serialize-diagnostics --static --std-includes -mthumb-interwork -mno-thumb-interwork -mcall-prologues "
    "-mrelax "
    "-mno-relax -mlongcalls -mlong-calls -mtext-section -mtune -mapcs -mno-sched -mslow-flash -mcmodel "
    "-msave-restore "
    "-mno-save-restore -msmall-data -mstrict-X -mtp= -mfp16-format=ieee -mfpmath=sse -mno-omit -momit";

/// Likewise, after `-f` or `-fno-`.
constexpr std::string_view harmless_features =
    "PIC pic PIE pie plt lto fat-lto use- function-sections data-sections common builtin strict-aliasing "
    "omit-frame "
    "stack- cf-protection visibility diagnostics color-diag ansi-escape caret-diag show- message-length "
    "max-errors "
    "error-limit inline keep-inline unroll peel tree- ipa- sched align- reorder split- merge- optimize- "
    "vectorize slp- "
    "gcse devirtualize jump-tables move-loop defer-pop forward-prop partial-inl conserve-stack expensive-opt "
    "unwind-tables asynchronous-unwind dwarf debug- var-tracking standalone-debug limit-debug "
    "eliminate-unused "
    "macro-prefix file-prefix profile test-coverage coverage instrument- sanitize trapv trivial-auto zero- "
    "delete-null-pointer exceptions rtti threadsafe ident semantic-interp tls-model math-errno trapping-math "
    "strict-volatile strict-flex signed-bitfields syntax-only verbose-asm record- callgraph-info dump- "
    "analyzer "
    "permissive pch- integrated-as addrsig canonical-system working-directory toplevel-reorder whole-program "
    "fp-contract=off fp-contract=on excess-precision=standard input-charset=UTF-8 input-charset=utf-8 "
    "exec-charset=UTF-8 exec-charset=utf-8";

/// Likewise for Microsoft's compiler, after `/` or `-`.
constexpr std::string_view harmless_microsoft =
    "W w O c nologo F M Z7 Zi ZI Zc:inline G RTC EH showIncludes Y utf-8 bigobj diagnostics sdl analyze "
    "errorReport "
    "permissive fp:precise external:W guard link";

bool starts_with_any(llvm::StringRef text, std::string_view prefixes) {
  return llvm::any_of(llvm::split(prefixes, ' '),
                      [&](llvm::StringRef prefix) { return text.starts_with(prefix); });
}

bool is_harmless(llvm::StringRef flag, Syntax syntax) {
  if (flag == "-fno-fast-math" || flag == "-fno-finite-math-only") return true;
  if (flag.starts_with("-fno-signed-bitfields")) return false;
  if (syntax == Syntax::microsoft && starts_with_any(flag.drop_front(), harmless_microsoft)) return true;
  if (flag.consume_front("-fno-") || flag.consume_front("-f"))
    return starts_with_any(flag, harmless_features);
  return starts_with_any(flag, harmless_prefixes);
}

class FlagReader {
 public:
  explicit FlagReader(std::filesystem::path directory) : directory_(std::move(directory)) {}

  Flags read(const ShellWords& arguments, Syntax syntax) && {
    read_all(arguments, syntax);
    // What is passed through a driver is read once more, but not again what that passes on.
    read_all(std::exchange(passed_on_, {}), Syntax::gcc);
    llvm::append_range(flags_.unsupported, passed_on_);
    for (const std::string& precompiled : precompiled_) include_source_of(precompiled);
    // The level itself would make the C library's headers replace calls by inline code that has no model.
    if (optimisation_ && *optimisation_ != "0")
      flags_.kept.insert(flags_.kept.begin(), {"-D", "__OPTIMIZE__"});
    if (optimisation_ == "s" || optimisation_ == "z")
      flags_.kept.insert(flags_.kept.begin(), {"-D", "__OPTIMIZE_SIZE__"});
    return std::move(flags_);
  }

 private:
  void read_all(const ShellWords& arguments, Syntax syntax) {
    std::vector<const char*> pointers;
    pointers.reserve(arguments.size());
    for (const std::string& argument : arguments)
      pointers.push_back(argument == "--target" ? "-target" : argument.c_str());
    unsigned missing_index = 0;
    unsigned missing_count = 0;
    const llvm::opt::InputArgList list = driver::getDriverOptTable().ParseArgs(
        pointers, missing_index, missing_count,
        llvm::opt::Visibility(syntax == Syntax::gcc ? options::ClangOption : options::CLOption));
    for (const llvm::opt::Arg* argument : list) read_one(*argument, list, syntax);
    if (missing_count > 0 && !is_harmless(arguments[missing_index], syntax))
      flags_.unsupported.push_back(arguments[missing_index]);
  }

  void read_one(const llvm::opt::Arg& argument, const llvm::opt::ArgList& list, Syntax syntax) {
    const llvm::opt::Option& option = argument.getOption();
    const std::string written = argument.getAsString(list);
    const std::string value = argument.getNumValues() > 0 ? argument.getValue() : "";
    if (option.matches(options::OPT_INPUT)) {
      // A response file that could not be read, or something that a shell would have expanded.
      if (starts_with_any(value, "@ ` $")) flags_.unsupported.push_back(value);
    } else if (starts_with_any(written, unmodelled_prefixes) || written == "-mno-sse") {
      flags_.unsupported.push_back(written);
    } else if (llvm::is_contained(llvm::split(meaningful_options, ' '), option.getPrefixedName())) {
      keep(argument, list);
    } else if (read_special(argument, value, written) || is_harmless(written, syntax)) {
      return;
    } else if (option.matches(options::OPT_m_Group) && written.starts_with("-m")) {
      keep(argument, list);
    } else {
      flags_.unsupported.push_back(written);
    }
  }

  void keep(const llvm::opt::Arg& argument, const llvm::opt::ArgList& list) {
    llvm::opt::ArgStringList words;
    argument.render(list, words);
    flags_.kept.insert(flags_.kept.end(), words.begin(), words.end());
  }

  /// False if the option needs no translation.
  bool read_special(const llvm::opt::Arg& argument, const std::string& value, const std::string& written) {
    const auto is = [&](auto... ids) { return (argument.getOption().matches(ids) || ...); };
    if (is(options::OPT_Xclang, options::OPT_Xpreprocessor, options::OPT_Wp_COMMA,
           options::OPT__SLASH_clang)) {
      llvm::append_range(passed_on_, argument.getValues());
    } else if (is(options::OPT_include_pch)) {
      precompiled_.push_back(value);
    } else if (is(options::OPT_x)) {
      flags_.language = value == "none" ? "" : value;
    } else if (is(options::OPT__SLASH_TC, options::OPT__SLASH_TP)) {
      flags_.language = is(options::OPT__SLASH_TC) ? "c" : "c++";
    } else if (written.starts_with("-O") && argument.getOption().matches(options::OPT_O_Group)) {
      optimisation_ = written.substr(2);
    } else if (is(options::OPT_specs, options::OPT_specs_EQ)) {
      read_specs(value);
    } else if (is(options::OPT__SLASH_J)) {
      flags_.kept.emplace_back("-funsigned-char");
    } else if (is(options::OPT__SLASH_imsvc)) {
      flags_.kept.insert(flags_.kept.end(), {"-isystem", value});
    } else if (is(options::OPT__SLASH_std)) {
      flags_.kept.push_back("-std=" + (value == "clatest" ? "c23" : value));
    } else if (is(options::OPT__SLASH_MDd, options::OPT__SLASH_MTd)) {
      flags_.kept.insert(flags_.kept.end(), {"-D", "_DEBUG"});
    } else {
      return is(options::OPT_driver_mode, options::OPT__DASH_DASH);
    }
    return true;
  }

  /// newlib's own choose a library to link. Any other may define macros, in a language that only GCC reads.
  void read_specs(const std::string& name) {
    flags_.wants_small_library |= name == "nano.specs";
    if (!llvm::is_contained({"nano.specs", "nosys.specs", "rdimon.specs"}, name))
      flags_.unsupported.push_back("-specs=" + name);
  }

  /// A precompiled header is never loaded. Its source stands beside it, or is included by another flag.
  void include_source_of(const std::string& precompiled) {
    const std::filesystem::path stem = std::filesystem::path(precompiled).replace_extension();
    for (const std::string& header : {stem.string(), stem.string() + ".h"}) {
      const auto is_header = [&](const std::string& word) {
        return std::filesystem::path(word).filename() == std::filesystem::path(header).filename();
      };
      if (llvm::any_of(flags_.kept, is_header)) return;
      if (std::error_code ignored; !std::filesystem::is_regular_file(directory_ / header, ignored)) continue;
      flags_.kept.insert(llvm::find(flags_.kept, "-include"), {"-include", header});
      return;
    }
    flags_.unsupported.push_back("-include-pch " + precompiled);
  }

  std::filesystem::path directory_;
  Flags flags_;
  ShellWords passed_on_;
  ShellWords precompiled_;
  std::optional<std::string> optimisation_;
};

}  // namespace

void Flags::append(const Flags& more) {
  llvm::append_range(kept, more.kept);
  llvm::append_range(unsupported, more.unsupported);
  if (!more.language.empty()) language = more.language;
  wants_small_library |= more.wants_small_library;
}

Flags filter_flags(const ShellWords& arguments, Syntax syntax, const std::string& directory) {
  return FlagReader(directory).read(arguments, syntax);
}

}  // namespace stratify::frontend
