#pragma once

#include <string>
#include <vector>

namespace stratify::frontend {

using ShellWords = std::vector<std::string>;

struct Flags {
  ShellWords kept;  ///< As Clang's driver spells them.
  /// Dropped although they may change what the program means, so the user must be told.
  ShellWords unsupported;
  std::string language;              ///< From `-x`.
  bool wants_small_library = false;  ///< newlib-nano.

  void append(const Flags& more);
};

enum class Syntax { gcc, microsoft };

/// Reads the flags as Clang's driver does, and keeps only those on a list that decide what the source means:
/// macros, include paths, the dialect and the target. None of them loads a plugin, runs a program or writes a
/// file. Relative paths start from `directory`.
Flags filter_flags(const ShellWords& arguments, Syntax syntax = Syntax::gcc,
                   const std::string& directory = {});

}  // namespace stratify::frontend
