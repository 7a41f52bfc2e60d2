#include "frontend/input/database.h"

#include <clang/Tooling/JSONCompilationDatabase.h>
#include <fmt/format.h>
#include <llvm/Support/JSON.h>

#include <filesystem>

#include "frontend/input/text.h"
#include "stratify/results.h"

namespace stratify::frontend {
namespace {

constexpr int max_json_depth = 64;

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

/// Clang's tooling knows how a command is quoted. It gets one entry at a time, already checked, since it
/// cannot say where a database is wrong, and refuses keys that it does not know.
ShellWords split_command(std::string command) {
  using clang::tooling::JSONCommandLineSyntax;
  const std::size_t extension = llvm::StringRef(command).find_insensitive(".exe");
  const bool is_for_windows = extension < command.find(" -") && extension < command.find(" /");
  std::ranges::replace_if(command, [](char c) { return c == '\t' || c == '\n' || c == '\r'; }, ' ');
  const llvm::json::Value entry = llvm::json::Array{
      llvm::json::Object{{"directory", "/"}, {"file", "f"}, {"command", llvm::StringRef(command).trim()}}};
  const std::string text = llvm::formatv("{0}", entry).str();
  std::string error;
  const auto database = clang::tooling::JSONCompilationDatabase::loadFromBuffer(
      text, error, is_for_windows ? JSONCommandLineSyntax::Windows : JSONCommandLineSyntax::Gnu);
  return database ? database->getAllCompileCommands().front().CommandLine : ShellWords();
}

/// Empty if the entry has none.
ShellWords arguments_of(const llvm::json::Object& entry) {
  const llvm::json::Array* list = entry.getArray("arguments");
  if (list == nullptr) {
    const llvm::StringRef command = entry.getString("command").value_or("").trim();
    return command.empty() ? ShellWords() : split_command(command.str());
  }
  ShellWords arguments;
  for (const llvm::json::Value& item : *list) {
    if (!item.getAsString()) return {};
    arguments.push_back(item.getAsString()->str());
  }
  return arguments;
}

}  // namespace

std::vector<Entry> parse_database(std::string_view bytes, const std::string& path) {
  const auto refuse = [&](const std::string& cause) {
    return InputError(fmt::format("'{}' is not a compilation database: {}", path, cause));
  };
  const Text text = decode(bytes);
  if (!text.error.empty()) throw refuse(text.error);
  if (is_nested_too_deeply(text.utf8)) throw refuse("it is nested too deeply");
  llvm::Expected<llvm::json::Value> json = llvm::json::parse(text.utf8);
  if (!json) throw refuse("invalid JSON at " + llvm::toString(json.takeError()));
  if (json->getAsArray() == nullptr) throw refuse("it is not a JSON array");

  std::vector<Entry> entries;
  for (const llvm::json::Value& item : *json->getAsArray()) {
    const llvm::json::Object* entry = item.getAsObject();
    const auto lacks = [&](std::string_view what) {
      return refuse(fmt::format("entry {} has no {}", entries.size() + 1, what));
    };
    if (entry == nullptr || !entry->getString("file")) throw lacks("\"file\"");
    if (!entry->getString("directory")) throw lacks("\"directory\"");
    ShellWords arguments = arguments_of(*entry);
    if (arguments.empty()) throw lacks(R"("command" string or "arguments" list of strings)");
    const std::filesystem::path directory =
        std::filesystem::path(path).parent_path() / entry->getString("directory")->str();
    entries.push_back({directory.string(), entry->getString("file")->str(), std::move(arguments)});
  }
  return entries;
}

}  // namespace stratify::frontend
