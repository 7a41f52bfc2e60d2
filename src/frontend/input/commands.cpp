#include "frontend/input/commands.h"

#include <fmt/format.h>
#include <llvm/ADT/STLExtras.h>
#include <llvm/ADT/StringRef.h>

#include <map>

#include "frontend/input/command_line.h"
#include "frontend/input/text.h"

namespace stratify::frontend {
namespace {

namespace fs = std::filesystem;

std::string identity(const fs::path& path) {
  std::error_code error;
  const fs::path canonical = fs::weakly_canonical(fs::absolute(path, error), error);
  return error ? path.string() : canonical.string();
}

bool has_extension(const std::string& path, std::initializer_list<std::string_view> extensions) {
  return std::ranges::find(extensions, fs::path(path).extension().string()) != extensions.end();
}

bool is_c(const Command& command) {
  if (command.flags.language.empty()) return has_extension(command.file, {".c", ".i"});
  return command.flags.language == "c" || command.flags.language == "cpp-output";
}

bool is_cpp(const Command& command) {
  if (!command.flags.language.empty()) return command.flags.language.find("c++") != std::string::npos;
  return has_extension(command.file, {".cpp", ".cc", ".cxx", ".c++", ".hpp", ".hh", ".hxx", ".ii", ".mm"});
}

std::vector<Command> all_c_files(const std::vector<Entry>& entries, const Input& input) {
  std::vector<Command> commands;
  ShellWords others;
  for (const Entry& entry : entries) {
    Command command = read_entry(entry, input.compiler_flags);
    if (is_c(command)) {
      commands.push_back(std::move(command));
    } else if (!command.flags.language.ends_with("-header")) {
      others.push_back(command.file);
    }
  }
  if (commands.empty()) throw InputError(fmt::format("'{}' lists no C file", database_path(input)));
  if (!others.empty()) {
    commands.front().notes.push_back(
        fmt::format("the database's files that are not C are left out: '{}'{}", others.front(),
                    others.size() > 1 ? fmt::format(" and {} more", others.size() - 1) : ""));
  }
  return commands;
}

std::vector<Command> choose_from_database(const Input& input) {
  const std::string path = database_path(input);
  const std::vector<Entry> entries = parse_database(read_bytes(path), path);
  if (input.files.empty()) return all_c_files(entries, input);
  std::multimap<std::string, const Entry*> by_file;
  for (const Entry& entry : entries)
    by_file.emplace(identity(fs::path(entry.directory) / entry.file), &entry);
  std::vector<Command> chosen;
  for (const std::string& file : input.files) {
    const auto matches = llvm::make_range(by_file.equal_range(identity(file)));
    if (matches.empty()) throw InputError(fmt::format("'{}' has no entry for '{}'", path, file));
    for (const auto& [name, entry] : matches) chosen.push_back(read_entry(*entry, input.compiler_flags));
  }
  return chosen;
}

/// A file can be in a program only once.
std::vector<Command> without_repeats(std::vector<Command> commands) {
  std::vector<Command> kept;
  std::map<std::string, std::size_t> places;
  for (Command& command : commands) {
    const auto [place, is_new] = places.try_emplace(identity(command.file), kept.size());
    if (is_new) {
      kept.push_back(std::move(command));
      continue;
    }
    Command& first = kept[place->second];
    const bool has_paths = llvm::any_of(
        first.flags.kept, [](llvm::StringRef flag) { return flag.starts_with_insensitive("-i"); });
    if (first.flags.kept == command.flags.kept &&
        (!has_paths || identity(first.directory) == identity(command.directory)))
      continue;
    first.notes.push_back(
        fmt::format("'{}' has several entries with different flags, and only the first is analysed, not the "
                    "one with '{}'",
                    first.file, fmt::join(command.flags.kept, " ")));
  }
  return kept;
}

}  // namespace

std::string tidy_path(const fs::path& path) {
  const fs::path normal = path.lexically_normal();
  if (llvm::is_contained(path, "..") && identity(normal) != identity(path)) return identity(path);
  return normal.string();
}

std::string database_path(const Input& input) {
  std::error_code ignored;
  const std::string& given = input.compilation_database;
  const bool is_file =
      fs::is_regular_file(given, ignored) ||
      (llvm::StringRef(given).ends_with_insensitive(".json") && !fs::is_directory(given, ignored));
  return is_file ? given : (fs::path(given) / "compile_commands.json").string();
}

std::vector<Command> commands_for(const Input& input) {
  std::vector<Command> commands;
  if (!input.compilation_database.empty()) {
    commands = choose_from_database(input);
  } else {
    for (const std::string& file : input.files) commands.push_back(read_flags(file, input.compiler_flags));
  }
  if (commands.empty()) throw InputError("no input file");
  for (const Command& command : commands) {
    if (is_cpp(command))
      throw InputError(fmt::format("'{}' is C++ source; only C is supported", command.file));
  }
  return without_repeats(std::move(commands));
}

}  // namespace stratify::frontend
