#include "frontend/load.h"

#include <llvm/Support/thread.h>

#include <exception>

#include "frontend/input/commands.h"
#include "frontend/limits.h"
#include "frontend/parse/parse.h"
#include "frontend/translate/linker.h"

namespace stratify::frontend {
namespace {

/// A file of contracts is compiled like the first source, and finds the headers that any source finds.
Command command_for_contracts(const std::string& path, const std::vector<Command>& sources) {
  Command command = sources.front();
  command.file = path;
  command.notes.clear();
  std::set<std::string> folders;
  const auto search = [&](const char* flag, const std::filesystem::path& folder) {
    const std::string whole = std::filesystem::absolute(folder.empty() ? "." : folder).string();
    if (folders.insert(flag + whole).second)
      command.flags.kept.insert(command.flags.kept.end(), {flag, whole});
  };
  for (const Command& source : sources) {
    search("-iquote", std::filesystem::path(source.file).parent_path());
    const ShellWords& flags = source.flags.kept;
    for (std::size_t i = 0; &source != &sources.front() && i < flags.size(); ++i) {
      if (!flags[i].starts_with("-I")) continue;
      search("-I", std::filesystem::path(source.directory) /
                       (flags[i].size() > 2 || i + 1 == flags.size() ? flags[i].substr(2) : flags[i + 1]));
    }
  }
  return command;
}

Loaded parse_and_link(const Input& input, const LoadOptions& options) {
  std::vector<std::unique_ptr<Unit>> units;
  const std::vector<Command> commands = commands_for(input);
  for (const Command& command : commands) units.push_back(parse_file(command));
  for (const std::string& path : input.contracts)
    units.emplace_back(parse_file(command_for_contracts(path, commands)))->is_contracts_file = true;
  Loaded loaded = Linker(std::move(units), input, options).link();
  if (!input.compilation_database.empty()) loaded.program.inputs.push_back(database_path(input));
  return loaded;
}

}  // namespace

Loaded load(const Input& input, const LoadOptions& options) {
  Loaded program;
  std::exception_ptr failure;
  // Clang and the translation both recurse on the syntax, hence a thread with a large stack.
  llvm::thread worker(std::optional<unsigned>(limits::stack_bytes), [&] {
    try {
      program = parse_and_link(input, options);
    } catch (...) {
      failure = std::current_exception();
    }
  });
  worker.join();
  if (failure) std::rethrow_exception(failure);
  return program;
}

}  // namespace stratify::frontend
