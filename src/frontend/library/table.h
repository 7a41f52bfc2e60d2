#pragma once

#include <clang/AST/Decl.h>
#include <llvm/ADT/StringMap.h>

#include <optional>
#include <string>

namespace stratify::frontend {

/// The tables of `models`: a line for each function, which says what it does with each parameter. Types,
/// sizes and members come from the program's own headers.
class ModelTable {
 public:
  ModelTable();

  bool has(llvm::StringRef name) const { return lines_.contains(name); }
  /// Whether ISO C keeps the name for the library.
  bool is_reserved(llvm::StringRef name) const { return lines_.lookup(name).is_reserved; }
  /// The C of a model with the prototype of `declaration`, where `@` stands for its name. Nothing if the line
  /// does not fit that prototype.
  std::optional<std::string> model(llvm::StringRef name, const clang::FunctionDecl* declaration) const;

 private:
  struct Line {
    llvm::StringRef text;  ///< What follows the names.
    bool is_reserved = false;
  };

  void read(llvm::StringRef table, bool is_reserved);

  llvm::StringMap<Line> lines_;
};

}  // namespace stratify::frontend
