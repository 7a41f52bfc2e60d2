#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "frontend/input/flags.h"
#include "stratify/options.h"

namespace stratify::frontend {

/// How to parse one file.
struct Command {
  std::string file;
  std::string directory;  ///< What relative paths in the flags start from; empty for the current folder.
  Flags flags;
};

/// One command for each C file of the program. Throws `InputError`.
std::vector<Command> commands_for(const Input& input);

std::string database_path(const Input& input);

/// The entries of the compilation database at `path`, whose contents are `bytes`. Throws `InputError`.
std::vector<Command> parse_database(std::string_view bytes, const std::string& path);

}  // namespace stratify::frontend
