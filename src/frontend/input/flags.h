#pragma once

#include <string>
#include <vector>

namespace stratify::frontend {

struct Flags {
  std::vector<std::string> kept;
  /// Dropped although they may change what the program means, so the user must be told.
  std::vector<std::string> unsupported;
};

/// Keeps only the flags on a list of those that decide what the source means: macros, include paths, the
/// dialect and the target. None of them loads a plugin, runs a program or writes a file.
Flags filter_flags(const std::vector<std::string>& arguments);

}  // namespace stratify::frontend
