#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "frontend/input/flags.h"

namespace stratify::frontend {

/// One entry of `compile_commands.json`.
struct Entry {
  std::string directory;  ///< From the current folder.
  std::string file;       ///< From `directory`.
  ShellWords arguments;   ///< Never empty.
};

/// The entries of the compilation database at `path`, whose contents are `bytes`. Throws `InputError`.
std::vector<Entry> parse_database(std::string_view bytes, const std::string& path);

}  // namespace stratify::frontend
