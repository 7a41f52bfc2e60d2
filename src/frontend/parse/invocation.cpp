#include "frontend/parse/invocation.h"

#include <clang/Lex/PreprocessorOptions.h>
#include <fmt/format.h>

#include <filesystem>

#include "frontend/limits.h"
#include "frontend/parse/c_library.h"
#include "frontend/parse/errors.h"
#include "frontend/parse/file_system.h"
#include "frontend/versions/compiler.h"

namespace stratify::frontend {
namespace {

/// `#pragma clang __debug` can crash the compiler or loop forever, on purpose.
void make_harmless(clang::CompilerInvocation& invocation) {
  invocation.getPreprocessorOpts().DisablePragmaDebugCrash = true;
  invocation.getFrontendOpts().DisableFree = false;
  // The driver puts `header.pch` in the place of `-include header` if it finds one.
  std::string& precompiled = invocation.getPreprocessorOpts().ImplicitPCHInclude;
  if (precompiled.empty()) return;
  std::vector<std::string>& includes = invocation.getPreprocessorOpts().Includes;
  includes.insert(includes.begin(), std::filesystem::path(precompiled).replace_extension().string());
  precompiled.clear();
}

/// The folder that the tarball keeps Clang's own headers in; empty if this program is not the tarball's.
std::string bundled_resources() {
  std::error_code error;
  const std::filesystem::path program = std::filesystem::canonical("/proc/self/exe", error);
  const std::filesystem::path folder = program.parent_path().parent_path() / "lib/stratify/clang";
  return !error && std::filesystem::is_directory(folder, error) ? folder.string() : std::string();
}

/// Empty if Clang knows the target and its options.
std::string target_errors(const Command& command) {
  try {
    const std::shared_ptr<clang::CompilerInvocation> invocation = invocation_for(command);
    const Unit named{.path = command.file};
    auto* collector = new ErrorCollector(named);
    const auto compiler = make_compiler(*invocation, std::unique_ptr<ErrorCollector>(collector));
    compiler->createTarget();
    return collector->errors;
  } catch (const InputError& error) {
    return error.what();
  }
}

}  // namespace

std::shared_ptr<clang::CompilerInvocation> invocation_for(const Command& command) {
  const std::string depth = fmt::format("-fbracket-depth={}", limits::bracket_depth);
  // The driver is never run: its path tells Clang where its own headers are.
  std::vector<const char*> arguments = {
      STRATIFY_CLANG_DRIVER, "--no-default-config",      "-fsyntax-only",     "-Wno-everything", "-w",
      "-fno-spell-checking", "-fheinous-gnu-extensions", "-ferror-limit=200", depth.c_str(),     "-isystem",
      built_in_headers};
  const std::string resources = bundled_resources();
  if (!resources.empty()) arguments.insert(arguments.end(), {"-resource-dir", resources.c_str()});
  for (const std::string& flag : command.flags.kept) arguments.push_back(flag.c_str());
  arguments.insert(arguments.end(), {"-x", "c", "-"});

  const Unit named{.path = command.file};
  auto* collector = new ErrorCollector(named);
  const auto reporter = make_compiler({}, std::unique_ptr<ErrorCollector>(collector));
  std::shared_ptr<clang::CompilerInvocation> invocation =
      clang::createInvocation(arguments, {.Diags = &reporter->getDiagnostics()});
  if (!collector->errors.empty()) throw InputError(collector->errors);
  if (!invocation) throw InputError(fmt::format("{}: the compiler flags are not valid", command.file));
  make_harmless(*invocation);
  find_c_library(*invocation, command);
  return invocation;
}

void adapt_to_preprocessed(clang::CompilerInvocation& invocation, const std::string& path,
                           llvm::StringRef text) {
  const bool has_marker = text.starts_with("# 0 \"") || text.starts_with("# 1 \"");
  if (!path.ends_with(".i") && !has_marker) return;
  clang::PreprocessorOptions& options = invocation.getPreprocessorOpts();
  // Its macros have been expanded, and must not be again. Some files of that name still hold directives.
  if (!text.contains("#include") && !text.contains("#if")) {
    options.Macros.clear();
    options.Includes.clear();
    options.MacroIncludes.clear();
    for (const char* name : {"linux", "unix", "i386"}) options.addMacroUndef(name);
  }
  // glibc's headers use these if they see GCC, and else define them.
  options.addMacroDef("__malloc__(...)=");
  if (text.contains("#include")) return;
  for (const auto& [name, type] : {std::pair("_Float32", "float"),
                                   {"_Float64", "double"},
                                   {"_Float32x", "double"},
                                   {"_Float64x", "long double"}}) {
    if (!text.contains(fmt::format("typedef {} {};", type, name)))
      options.addMacroDef(fmt::format("{}={}", name, type));
  }
  const bool is_x86 = llvm::Triple(invocation.getTargetOpts().Triple).isX86();
  if (!text.contains(" _Float128;"))
    options.addMacroDef(is_x86 ? "_Float128=__float128" : "_Float128=long double");
}

Command without_unknown_machine_flags(Command command) {
  const auto is_machine_flag = [](const std::string& flag) { return flag.starts_with("-m"); };
  if (std::ranges::none_of(command.flags.kept, is_machine_flag) || target_errors(command).empty())
    return command;
  std::vector<std::string> candidates;
  std::ranges::copy_if(command.flags.kept, std::back_inserter(candidates), is_machine_flag);
  std::erase_if(command.flags.kept, is_machine_flag);
  for (const std::string& flag : candidates) {
    command.flags.kept.push_back(flag);
    if (target_errors(command).empty()) continue;
    command.flags.kept.pop_back();
    command.flags.unsupported.push_back(flag);
  }
  return command;
}

}  // namespace stratify::frontend
