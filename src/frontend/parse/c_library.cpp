#include "frontend/parse/c_library.h"

#include <clang/Basic/TargetOptions.h>
#include <clang/Lex/HeaderSearchOptions.h>
#include <fmt/format.h>
#include <llvm/Support/Program.h>

#include <filesystem>

namespace stratify::frontend {
namespace {

bool holds(const std::filesystem::path& folder, const char* header) {
  std::error_code ignored;
  return std::filesystem::exists(folder / header, ignored);
}

bool finds(const clang::HeaderSearchOptions& search, const Command& command, const char* header) {
  return std::ranges::any_of(search.UserEntries, [&](const clang::HeaderSearchOptions::Entry& entry) {
    return holds(std::filesystem::path(command.directory) / entry.Path, header);
  });
}

bool has_own_root(const clang::HeaderSearchOptions& search) {
  return !search.Sysroot.empty() && search.Sysroot != "/";
}

/// For some other targets Clang finds the host's glibc, though not its `bits` folder. Even `<stdint.h>` then
/// fails.
void drop_unusable_library(clang::HeaderSearchOptions& search, const Command& command) {
  const std::string host = "/usr/include";
  if (has_own_root(search) || !holds(host, "gnu-versions.h") || holds(host, "bits/wordsize.h") ||
      finds(search, command, "bits/wordsize.h"))
    return;
  search.UseStandardSystemIncludes = false;
  std::erase_if(search.UserEntries,
                [&](const clang::HeaderSearchOptions::Entry& entry) { return entry.Path == host; });
}

bool uses_newlib(const llvm::Triple& triple) {
  return triple.getOS() == llvm::Triple::UnknownOS &&
         (triple.isARM() || triple.isThumb() || triple.isAArch64() || triple.isRISCV() ||
          triple.getArch() == llvm::Triple::msp430);
}

/// A toolchain's own folders first, then those of the distributions.
std::vector<std::filesystem::path> library_folders(const llvm::Triple& triple, const Command& command) {
  std::vector<std::filesystem::path> folders;
  if (!command.triple.empty() && !command.compiler.empty()) {
    std::filesystem::path program = std::filesystem::path(command.directory) / command.compiler;
    if (command.compiler.find('/') == std::string::npos) {
      const llvm::ErrorOr<std::string> found = llvm::sys::findProgramByName(command.compiler);
      program = found ? *found : "";
    }
    std::error_code error;
    const std::filesystem::path root = std::filesystem::canonical(program, error).parent_path().parent_path();
    for (const char* inner : {"include", "sysroot/usr/include", "libc/usr/include"})
      if (!error) folders.push_back(root / command.triple / inner);
  }
  if (triple.getArch() == llvm::Triple::avr)
    folders.insert(folders.end(), {"/usr/lib/avr/include", "/usr/avr/include"});
  if (uses_newlib(triple))
    folders.insert(folders.end(), {"/usr/include/newlib", "/usr/arm-none-eabi/include"});
  return folders;
}

}  // namespace

void find_c_library(clang::CompilerInvocation& invocation, const Command& command) {
  clang::HeaderSearchOptions& search = invocation.getHeaderSearchOpts();
  drop_unusable_library(search, command);
  const auto is_given = [&](const char* flag) { return llvm::is_contained(command.flags.kept, flag); };
  if (has_own_root(search) || is_given("-nostdinc") || is_given("-nostdlibinc") ||
      finds(search, command, "stdio.h"))
    return;
  for (const std::filesystem::path& folder :
       library_folders(llvm::Triple(invocation.getTargetOpts().Triple), command)) {
    if (!holds(folder, "stdio.h")) continue;
    for (const char* variant : {"nano", "newlib-nano"}) {
      if (command.flags.wants_small_library && holds(folder / variant, "newlib.h"))
        search.AddPath((folder / variant).string(), clang::frontend::After, false, true);
    }
    search.AddPath(folder.string(), clang::frontend::After, false, true);
    return;
  }
}

std::string advice_on_c_library(const clang::CompilerInvocation& invocation, const Command& command) {
  if (finds(invocation.getHeaderSearchOpts(), command, "stdio.h")) return {};
  const llvm::Triple triple(invocation.getTargetOpts().Triple);
  std::string_view package = "the target's C library";
  if (uses_newlib(triple)) package = "libnewlib-dev";
  if (triple.getArch() == llvm::Triple::avr) package = "avr-libc";
  if (triple.isOSLinux() && triple.isX86()) package = triple.isArch32Bit() ? "libc6-dev-i386" : "libc6-dev";
  return fmt::format(
      "no C library was found for {}: install {}, or name its headers after '--', with -isystem DIR or "
      "--sysroot DIR",
      triple.str(), package);
}

}  // namespace stratify::frontend
