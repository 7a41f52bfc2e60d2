#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "frontend/input/flags.h"
#include "stratify/options.h"

namespace stratify::frontend {

/// How to parse one file.
struct Command {
  std::string file;
  std::string directory;  ///< What relative paths in the flags start from; empty for the current folder.
  Flags flags;
  std::string compiler;  ///< As a database names it. It is never run; its C library may lie beside it.
  std::string triple;    ///< As the compiler's folders are named; empty for the host.
  ShellWords notes;      ///< What the user must be told of how the command was read.
  ShellWords inputs;     ///< The files that arguments were read from.
};

/// One command for each C file of the program. Throws `InputError`.
std::vector<Command> commands_for(const Input& input);

std::string database_path(const Input& input);

/// Without `.` and `..`. Where `..` follows a symbolic link, the link is resolved, as the system does.
std::string tidy_path(const std::filesystem::path& path);

}  // namespace stratify::frontend
