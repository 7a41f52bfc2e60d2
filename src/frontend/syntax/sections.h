#pragma once

#include <string>
#include <vector>

#include "frontend/syntax/symbols.h"

namespace stratify::frontend {

/// A variable whose initialiser names functions, for the loader or the hardware to call.
struct FunctionTable {
  enum class Kind { initializers, finalizers, vectors, other };
  struct Entry {
    FunctionSymbol function;
    std::uint64_t slot;  ///< In pointers from the start.
  };

  std::string name;
  std::string section;
  Kind kind = Kind::other;
  std::vector<Entry> entries;  ///< Those that the program defines.
};

/// Empty unless an attribute or a pragma names one.
llvm::StringRef section_of(const clang::Decl* decl);

/// Whether start-up code leaves the variable as it finds it, as firmware does with `.noinit`.
bool survives_reset(VariableSymbol variable);

/// Whether it lies in the program memory of an AVR, which only `lpm` reads.
bool is_in_program_memory(VariableSymbol variable);

/// Those in a named section, and the vector tables.
std::vector<FunctionTable> function_tables(Symbols& symbols);

}  // namespace stratify::frontend
