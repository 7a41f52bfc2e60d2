#pragma once

#include <clang/AST/ASTContext.h>
#include <clang/AST/Expr.h>

#include <map>
#include <memory>
#include <string>
#include <vector>

#include "stratify/results.h"

namespace stratify::frontend {

/// A stretch of the user's source.
struct Site {
  Position begin;
  Position end;
};

/// An ACSL clause that was handed to Clang as a call, whose first argument is its index in the unit.
struct Annotation {
  clang::SourceLocation begin;
  clang::SourceLocation end;
  std::string text;
};

/// An attribute or pragma of another compiler's, which Clang does not keep.
struct Dropped {
  std::string name;  ///< Without the underscores around it.
  clang::SourceLocation location;
  clang::SourceRange declaration;  ///< Covers the names that an attribute may belong to.
};

/// The contract of a function, which was handed to Clang as a function with the same parameters.
struct WrittenContract {
  const clang::FunctionDecl* subject;
  std::string holder;  ///< Its name. It has a call for each clause, and the result as a last parameter.
  bool lost_a_frame = false;  ///< An `assigns` clause was not understood, so the others do not tell all.
};

/// A parsed translation unit, and the way back from its syntax to the user's text.
struct Unit {
  std::shared_ptr<void> owner;  ///< Keeps the syntax tree alive.
  clang::ASTContext* context = nullptr;
  std::string path;
  std::string directory;  ///< What relative header paths start from; empty for the current folder.
  bool is_model = false;
  std::string model_text;
  bool is_contracts_file = false;
  std::vector<Annotation> annotations;
  std::vector<Dropped> dropped;
  std::vector<WrittenContract> contracts;
  std::vector<std::string> assumptions;
  std::vector<std::string> inputs;  ///< The path of each file that was read.
  /// The files that a position has named so far.
  mutable std::map<clang::FileID, std::string> named_files;

  /// Within a macro's body, this is where the macro is used.
  Position position(clang::SourceLocation location) const;
  /// `file:line`, for a message.
  std::string file_and_line(clang::SourceLocation location) const;
  Site site(clang::SourceRange range) const;
  /// The expression as written, on one line, shortened if it is long.
  std::string text(const clang::Expr* expr) const;
  bool is_in_system_header(const clang::Decl* decl) const;
  /// Whether any declaration of this had one of the attributes, and Clang dropped it.
  bool has_dropped(const clang::Decl* decl, std::initializer_list<llvm::StringRef> names) const;
  /// `name`, as Clang found it, from the current folder.
  std::string path_of(llvm::StringRef name) const;
};

std::string file_and_line(const Position& position);

/// Shortens `text` for a message.
std::string abbreviate(std::string_view text);

}  // namespace stratify::frontend
