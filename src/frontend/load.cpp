#include "frontend/load.h"

#include <clang/AST/Stmt.h>
#include <llvm/Support/Threading.h>
#include <llvm/Support/thread.h>

#include <atomic>
#include <exception>

#include "frontend/input/commands.h"
#include "frontend/limits.h"
#include "frontend/parse/parse.h"
#include "frontend/translate/linker.h"

namespace stratify::frontend {
namespace {

/// Each reserves a large stack, and more would only wait for the linking.
constexpr std::size_t most_parsers = 8;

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

/// Clang and the translation both recurse on the syntax, hence threads with a large stack.
template <typename Work>
llvm::thread deep_thread(Work work) {
  return llvm::thread(std::optional<unsigned>(limits::stack_bytes), std::move(work));
}

/// As on one thread, it is the first file with an error whose error is thrown.
std::vector<std::unique_ptr<Unit>> parse_all(const std::vector<Command>& commands, unsigned jobs) {
  std::vector<std::unique_ptr<Unit>> units(commands.size());
  std::vector<std::exception_ptr> failures(commands.size());
  std::atomic<std::size_t> next = 0;
  const auto work = [&] {
    for (std::size_t index = next++; index < commands.size(); index = next++) {
      try {
        units[index] = parse_file(commands[index]);
      } catch (...) {
        failures[index] = std::current_exception();
        next = commands.size();
      }
    }
  };
  const unsigned cores = llvm::hardware_concurrency().compute_thread_count();
  const std::size_t threads =
      std::min<std::size_t>({jobs == 0 ? cores : jobs, cores, commands.size(), most_parsers});
  std::vector<llvm::thread> helpers;
  while (helpers.size() + 1 < threads) helpers.push_back(deep_thread(work));
  work();
  for (llvm::thread& helper : helpers) helper.join();
  for (const std::exception_ptr& failure : failures) {
    if (failure) std::rethrow_exception(failure);
  }
  return units;
}

Loaded parse_and_link(const Input& input, const LoadOptions& options) {
  const std::vector<Command> sources = commands_for(input);
  std::vector<Command> commands = sources;
  for (const std::string& path : input.contracts) commands.push_back(command_for_contracts(path, sources));
  std::vector<std::unique_ptr<Unit>> units = parse_all(commands, options.jobs);
  for (std::size_t index = sources.size(); index < units.size(); ++index)
    units[index]->is_contracts_file = true;
  Loaded loaded = Linker(std::move(units), input, options).link();
  if (!input.compilation_database.empty()) loaded.program.inputs.push_back(database_path(input));
  return loaded;
}

}  // namespace

Loaded load(const Input& input, const LoadOptions& options) {
  // Clang fills its table of these names on first use, without a lock.
  [[maybe_unused]] static const char* const first_name =
      clang::NullStmt(clang::SourceLocation()).getStmtClassName();
  Loaded program;
  std::exception_ptr failure;
  llvm::thread worker = deep_thread([&] {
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
