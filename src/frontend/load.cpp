#include "frontend/load.h"

#include <llvm/Support/thread.h>

#include <exception>

#include "frontend/input/commands.h"
#include "frontend/limits.h"
#include "frontend/parse/parse.h"
#include "frontend/translate/linker.h"

namespace stratify::frontend {
namespace {

ir::SourceProgram parse_and_link(const Input& input) {
  std::vector<std::unique_ptr<Unit>> units;
  for (const Command& command : commands_for(input)) units.push_back(parse_file(command));
  ir::SourceProgram program = Linker(std::move(units), input).link();
  if (!input.compilation_database.empty()) program.inputs.push_back(database_path(input));
  return program;
}

}  // namespace

ir::SourceProgram load(const Input& input) {
  ir::SourceProgram program;
  std::exception_ptr failure;
  // Clang and the translation both recurse on the syntax, hence a thread with a large stack.
  llvm::thread worker(std::optional<unsigned>(limits::stack_bytes), [&] {
    try {
      program = parse_and_link(input);
    } catch (...) {
      failure = std::current_exception();
    }
  });
  worker.join();
  if (failure) std::rethrow_exception(failure);
  return program;
}

}  // namespace stratify::frontend
