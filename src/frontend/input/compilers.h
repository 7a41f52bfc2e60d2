#pragma once

#include <optional>
#include <string>

#include "frontend/input/flags.h"

namespace stratify::frontend {

/// What the name of a compiler says about the code that it is given.
struct Compiler {
  enum class Family { gcc, clang, microsoft, iar, keil };

  Family family = Family::gcc;
  ShellWords defaults;  ///< Flags that make Clang lay out data as it does.
  std::string triple;   ///< As its folders are named; empty for the host.
  std::string caveat;   ///< For the user, if Clang can only imitate it.
};

/// Nothing if the name is not known.
std::optional<Compiler> identify_compiler(const std::string& path);

/// The flags of IAR's and Keil's compilers as GCC spells them.
ShellWords translate_flags(const ShellWords& arguments, Compiler::Family family);

/// For flags that come with no compiler: the GCC that their target or processor suggests, if any.
std::optional<Compiler> compiler_implied_by(const Flags& flags);

/// The value of the last `--target`; empty if there is none.
std::string target_of(const Flags& flags);

}  // namespace stratify::frontend
