#include "frontend/input/command_line.h"

#include <fmt/format.h>
#include <llvm/ADT/StringExtras.h>
#include <llvm/Support/CommandLine.h>
#include <llvm/Support/Path.h>
#include <llvm/Support/StringSaver.h>
#include <llvm/TargetParser/Host.h>

#include <filesystem>

#include "frontend/input/compilers.h"
#include "frontend/input/text.h"

namespace stratify::frontend {
namespace {

/// Files of arguments may name each other.
constexpr std::size_t max_argument_files = 256;

bool is_launcher(llvm::StringRef word) {
  const llvm::StringRef name = llvm::sys::path::stem(word);
  return name.ends_with("cache") || llvm::is_contained({"env", "distcc", "icecc", "icerun", "pump", "gomacc",
                                                        "nice", "time", "cmake", "libtool", "xcrun"},
                                                       name);
}

bool is_assignment(llvm::StringRef word) {
  const std::size_t end = word.find_if_not([](char c) { return llvm::isAlnum(c) || c == '_'; });
  return end > 0 && end < word.size() && word[end] == '=';
}

/// The place of the compiler behind its launchers and their own arguments; `words.size()` if they leave it
/// out.
std::size_t find_compiler(const ShellWords& words) {
  std::size_t first = 0;
  while (first < words.size() && (is_launcher(words[first]) || is_assignment(words[first]))) ++first;
  if (first == 0 || first == words.size() || !words[first].starts_with('-')) return first;
  for (std::size_t index = first + 1; index < words.size(); ++index) {
    if (llvm::is_contained({"-o", "-I", "-D", "-include", "-isystem"}, words[index - 1])) continue;
    if (!words[index].starts_with('-') && !is_assignment(words[index]) && identify_compiler(words[index]))
      return index;
  }
  return words.size();
}

/// The include paths that a command sets in its environment.
void add_search_paths(llvm::StringRef assignment, ShellWords& arguments) {
  const auto [name, folders] = assignment.split('=');
  if (name != "CPATH" && name != "C_INCLUDE_PATH") return;
  for (const llvm::StringRef folder : llvm::split(folders, ':'))
    arguments.insert(arguments.end(),
                     {name == "CPATH" ? "-I" : "-isystem", folder.empty() ? "." : folder.str()});
}

/// Replaces each mention of a file of arguments by what it holds. One that cannot be read stays, and is
/// reported as a flag that is not supported.
class Expander {
 public:
  Expander(Command& command, Compiler::Family family) : command_(command), family_(family) {}

  ShellWords expand(const ShellWords& arguments) {
    ShellWords expanded;
    ShellWords configured;  // What a configuration file says comes first.
    for (std::size_t index = 0; index < arguments.size(); ++index) {
      llvm::StringRef word = arguments[index];
      const bool is_config = word == "--config" || word.starts_with("--config=");
      const bool takes_next =
          word == "--config" || word == "--via" || (word == "-f" && family_ == Compiler::Family::iar);
      std::optional<ShellWords> contents;
      if (takes_next && index + 1 < arguments.size()) {
        contents = read(arguments[index + 1], is_config);
      } else if (word.consume_front("@") || word.consume_front("--config=") || word.consume_front("--via=")) {
        contents = read(word.str(), is_config);
      }
      if (contents) {
        llvm::append_range(is_config ? configured : expanded, expand(*contents));
        index += takes_next ? 1 : 0;
      } else {
        expanded.push_back(arguments[index]);
      }
    }
    llvm::append_range(configured, expanded);
    return configured;
  }

 private:
  std::optional<ShellWords> read(const std::string& name, bool is_config) {
    const std::filesystem::path path = std::filesystem::path(command_.directory) / name;
    if (std::error_code ignored; !std::filesystem::is_regular_file(path, ignored)) return std::nullopt;
    if (command_.inputs.size() == max_argument_files)
      throw InputError(fmt::format("'{}': files of arguments name each other more than {} times",
                                   tidy_path(path), max_argument_files));
    command_.inputs.push_back(tidy_path(path));
    const Text text = decode(read_bytes(path));
    if (!text.error.empty())
      throw InputError(fmt::format("cannot read '{}': {}", tidy_path(path), text.error));
    llvm::BumpPtrAllocator allocator;
    llvm::StringSaver saver(allocator);
    llvm::SmallVector<const char*> tokens;
    const bool is_gnu = family_ == Compiler::Family::gcc || family_ == Compiler::Family::clang;
    const llvm::cl::TokenizerCallback response =
        is_gnu ? llvm::cl::TokenizeGNUCommandLine : llvm::cl::TokenizeWindowsCommandLine;
    (is_config ? llvm::cl::tokenizeConfigFile : response)(text.utf8, saver, tokens, false);
    ShellWords words(tokens.begin(), tokens.end());
    if (is_config) start_paths_at(std::filesystem::absolute(path).parent_path(), words);
    return words;
  }

  static void start_paths_at(const std::filesystem::path& folder, ShellWords& words) {
    constexpr std::string_view mark = "<CFGDIR>";
    for (std::string& word : words) {
      if (const std::size_t at = word.find(mark); at != std::string::npos)
        word.replace(at, mark.size(), folder.string());
      if (word.starts_with('@')) word = "@" + (folder / word.substr(1)).string();
    }
  }

  Command& command_;
  Compiler::Family family_;
};

void add_defaults(const Compiler& compiler, Command& command) {
  // The stand-in for a target that Clang lacks replaces it.
  std::erase_if(command.flags.kept,
                [](const std::string& flag) { return flag.starts_with("--target=xtensa"); });
  command.flags.kept.insert(command.flags.kept.begin(), compiler.defaults.begin(), compiler.defaults.end());
  command.triple = compiler.triple;
  if (!compiler.caveat.empty()) command.notes.push_back(compiler.caveat);
}

/// The user's flags are read from the current folder.
Flags users_flags(const ShellWords& flags, Command& command) {
  Command here;
  Flags read = filter_flags(Expander(here, Compiler::Family::gcc).expand(flags));
  llvm::append_range(command.inputs, here.inputs);
  return read;
}

}  // namespace

Command read_entry(const Entry& entry, const ShellWords& extra) {
  ShellWords words = entry.arguments;
  std::filesystem::path directory = entry.directory;
  std::error_code ignored;
  Command command{.file = tidy_path(directory / entry.file)};
  if (words.size() > 3 && words[0] == "cd" && words[2] == "&&") {
    directory /= words[1];
    words.erase(words.begin(), words.begin() + 3);
  }
  command.directory = std::filesystem::absolute(directory, ignored).string();

  const std::size_t place = find_compiler(words);
  command.compiler = place < words.size() ? words[place] : "cc";
  std::optional<Compiler> compiler = identify_compiler(command.compiler);
  ShellWords arguments(words.begin() + (place < words.size() ? place + 1 : 0), words.end());
  for (std::size_t index = 0; index < place; ++index) add_search_paths(words[index], arguments);
  if (compiler && llvm::is_contained(arguments, "--driver-mode=cl")) compiler = identify_compiler("clang-cl");
  const Compiler::Family family = compiler ? compiler->family : Compiler::Family::gcc;
  arguments = translate_flags(Expander(command, family).expand(arguments), family);
  if (family == Compiler::Family::microsoft) {
    // To such a compiler, an absolute path looks like a flag.
    std::erase_if(arguments, [&](const std::string& word) {
      return word.starts_with('/') && std::filesystem::equivalent(word, command.file, ignored);
    });
  }
  command.flags = filter_flags(
      arguments, family == Compiler::Family::microsoft ? Syntax::microsoft : Syntax::gcc, command.directory);
  command.flags.append(users_flags(extra, command));

  const bool names_target = !target_of(command.flags).empty();
  if (!compiler || (compiler->defaults.empty() && !names_target) ||
      target_of(command.flags).starts_with("xtensa")) {
    if (const std::optional<Compiler> implied = compiler_implied_by(command.flags))
      add_defaults(*implied, command);
  }
  if (compiler) {
    add_defaults(*compiler, command);
  } else {
    const std::string target = target_of(command.flags);
    command.notes.push_back(
        fmt::format("the compiler '{}' is not known, so the code is read as Clang reads it for {}",
                    llvm::sys::path::filename(command.compiler).str(),
                    target.empty() ? "this machine, " + llvm::sys::getDefaultTargetTriple() +
                                         "; name the target after '--', with --target"
                                   : target));
  }
  return command;
}

Command read_flags(const std::string& file, const ShellWords& flags) {
  Command command{.file = file};
  command.flags = users_flags(flags, command);
  if (const std::optional<Compiler> implied = compiler_implied_by(command.flags))
    add_defaults(*implied, command);
  return command;
}

}  // namespace stratify::frontend
