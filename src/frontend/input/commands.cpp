#include "frontend/input/commands.h"

#include <fmt/format.h>
#include <llvm/Support/CommandLine.h>
#include <llvm/Support/JSON.h>
#include <llvm/Support/StringSaver.h>
#include <llvm/TargetParser/Triple.h>

#include <filesystem>
#include <set>

#include "frontend/input/text.h"

namespace stratify::frontend {
namespace {

namespace fs = std::filesystem;

constexpr int max_json_depth = 64;

std::string identity(const std::string& path) {
  std::error_code error;
  const fs::path canonical = fs::weakly_canonical(fs::absolute(path, error), error);
  return error ? path : canonical.string();
}

bool has_extension(const std::string& path, std::initializer_list<std::string_view> extensions) {
  return std::ranges::find(extensions, fs::path(path).extension().string()) != extensions.end();
}

bool is_cpp(const std::string& path) {
  return has_extension(path, {".cpp", ".cc", ".cxx", ".c++", ".hpp", ".hh", ".hxx", ".ii", ".mm"});
}

/// The JSON parser recurses, so the depth is bounded before it runs.
bool is_nested_too_deeply(std::string_view json) {
  int depth = 0;
  bool in_string = false;
  for (std::size_t i = 0; i < json.size() && depth <= max_json_depth; ++i) {
    if (json[i] == '"') in_string = !in_string;
    if (in_string && json[i] == '\\') ++i;
    if (in_string) continue;
    if (json[i] == '[' || json[i] == '{') ++depth;
    if (json[i] == ']' || json[i] == '}') --depth;
  }
  return depth > max_json_depth;
}

std::optional<std::vector<std::string>> arguments_of(const llvm::json::Object& entry) {
  std::vector<std::string> arguments;
  if (const llvm::json::Array* list = entry.getArray("arguments")) {
    for (const llvm::json::Value& item : *list) {
      if (!item.getAsString()) return std::nullopt;
      arguments.push_back(item.getAsString()->str());
    }
    return arguments;
  }
  const std::optional<llvm::StringRef> command = entry.getString("command");
  if (!command) return std::nullopt;
  llvm::BumpPtrAllocator allocator;
  llvm::StringSaver saver(allocator);
  llvm::SmallVector<const char*> words;
  llvm::cl::TokenizeGNUCommandLine(*command, saver, words);
  return std::vector<std::string>(words.begin(), words.end());
}

/// A cross compiler such as `arm-none-eabi-gcc` names its target.
Flags flags_of_compiler(const std::string& compiler) {
  const std::string name = fs::path(compiler).filename().string();
  for (const std::string_view suffix : {"-gcc", "-clang", "-cc"}) {
    const std::size_t end = name.rfind(suffix);
    if (end == std::string::npos) continue;
    const llvm::Triple triple(name.substr(0, end));
    const std::string flag = "--target=" + triple.str();
    if (triple.getArch() == llvm::Triple::UnknownArch) return {.unsupported = {flag}};
    // On bare ARM, GCC makes each enumeration as small as it can, and Clang does not.
    if (suffix == "-gcc" && triple.str() == "arm-none-eabi") return {{flag, "-fshort-enums"}};
    return {{flag}};
  }
  return {};
}

void append(Flags& flags, const Flags& more) {
  std::ranges::copy(more.kept, std::back_inserter(flags.kept));
  std::ranges::copy(more.unsupported, std::back_inserter(flags.unsupported));
}

Flags flags_of_command(const std::vector<std::string>& arguments) {
  const bool has_launcher =
      arguments.size() > 1 && (arguments[0].ends_with("cache") || arguments[0].ends_with("distcc"));
  Flags flags = flags_of_compiler(arguments[has_launcher ? 1 : 0]);
  append(flags, filter_flags(arguments));
  return flags;
}

std::vector<Command> choose_from_database(const Input& input) {
  const std::string path = database_path(input);
  std::vector<Command> entries = parse_database(read_bytes(path), path);
  if (input.files.empty()) {
    std::erase_if(entries, [](const Command& entry) { return !has_extension(entry.file, {".c", ".i"}); });
    if (entries.empty()) throw InputError(fmt::format("'{}' lists no C file", path));
    return entries;
  }
  std::vector<Command> chosen;
  for (const std::string& file : input.files) {
    const std::string wanted = identity(file);
    const auto entry = std::ranges::find(entries, wanted, [](const Command& c) { return identity(c.file); });
    if (entry == entries.end()) throw InputError(fmt::format("'{}' has no entry for '{}'", path, file));
    chosen.push_back(*entry);
  }
  return chosen;
}

}  // namespace

std::string database_path(const Input& input) {
  if (input.compilation_database.ends_with(".json")) return input.compilation_database;
  return (fs::path(input.compilation_database) / "compile_commands.json").string();
}

std::vector<Command> parse_database(std::string_view bytes, const std::string& path) {
  const auto refuse = [&](const std::string& cause) {
    return InputError(fmt::format("'{}' is not a compilation database: {}", path, cause));
  };
  const Text text = decode(bytes);
  if (!text.error.empty()) throw refuse(text.error);
  if (is_nested_too_deeply(text.utf8)) throw refuse("it is nested too deeply");
  llvm::Expected<llvm::json::Value> json = llvm::json::parse(text.utf8);
  if (!json) throw refuse("invalid JSON at " + llvm::toString(json.takeError()));
  if (json->getAsArray() == nullptr) throw refuse("it is not a JSON array");

  std::vector<Command> commands;
  for (const llvm::json::Value& item : *json->getAsArray()) {
    const llvm::json::Object* entry = item.getAsObject();
    const auto lacks = [&](std::string_view what) {
      return refuse(fmt::format("entry {} has no {}", commands.size() + 1, what));
    };
    if (entry == nullptr || !entry->getString("file")) throw lacks("\"file\"");
    if (!entry->getString("directory")) throw lacks("\"directory\"");
    const std::optional<std::vector<std::string>> arguments = arguments_of(*entry);
    if (!arguments || arguments->empty()) throw lacks(R"("command" string or "arguments" list of strings)");

    const fs::path directory = fs::path(path).parent_path() / entry->getString("directory")->str();
    std::error_code error;
    commands.push_back({(directory / entry->getString("file")->str()).lexically_normal().string(),
                        fs::absolute(directory, error).string(), flags_of_command(*arguments)});
  }
  return commands;
}

std::vector<Command> commands_for(const Input& input) {
  std::vector<Command> commands;
  if (!input.compilation_database.empty()) {
    commands = choose_from_database(input);
  } else {
    for (const std::string& file : input.files) commands.push_back({.file = file});
  }
  if (commands.empty()) throw InputError("no input file");

  std::set<std::string> seen;
  std::erase_if(commands,
                [&](const Command& command) { return !seen.insert(identity(command.file)).second; });
  const Flags extra = filter_flags(input.compiler_flags);
  for (Command& command : commands) {
    if (is_cpp(command.file))
      throw InputError(fmt::format("'{}' is C++ source; only C is supported", command.file));
    append(command.flags, extra);
  }
  return commands;
}

}  // namespace stratify::frontend
