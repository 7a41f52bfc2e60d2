#pragma once

#include "frontend/translate/part.h"

namespace stratify::frontend {

/// Gives start-up code the sections that it copies and clears. Each is a block of any whole number of words
/// between two of the linker's symbols, so a loop that leaves it still fails. The program's variables lie
/// elsewhere, and have their initial values already.
class LinkerSections : Part {
 public:
  using Part::Part;

  /// Creates the sections whose two ends the function names, unless `main` may call it.
  void lay_out();
  /// Nothing unless the variable is one of their symbols.
  std::optional<ir::Expr> address_of(const clang::VarDecl* variable) const;

 private:
  ir::Expr allocate(const ir::Expr& bytes, std::uint64_t alignment);

  llvm::StringMap<ir::Expr> addresses_;
};

}  // namespace stratify::frontend
