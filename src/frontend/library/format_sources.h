#pragma once

#include <llvm/ADT/DenseMap.h>

#include <optional>
#include <string>
#include <vector>

#include "frontend/syntax/symbols.h"

namespace stratify::frontend {

/// A literal that a format may be.
struct FormatText {
  const Unit* unit;
  const clang::StringLiteral* literal;
  bool is_in_array = false;    ///< It initialises an array, so it has no address of its own.
  bool is_translated = false;  ///< It went through `gettext`, which keeps only its conversions.

  /// Up to the first zero. A wide character beyond ASCII is given as a letter.
  std::string characters() const;
};

/// The literal that `format` certainly holds, if its syntax and constant variables tell.
std::optional<FormatText> certain_format(const Unit& unit, const clang::Expr* format);

/// Where the program's formats come from and go to, by syntax alone. No proof rests on this: the translation
/// tests at run time which of the guesses a format is, and raises an alarm if it may be none.
class FormatSources {
 public:
  explicit FormatSources(Symbols& symbols);

  std::vector<FormatText> guesses(const Unit& unit, const clang::Expr* format) const;
  /// Whether further arguments may reach the library as a whole, in a `va_list` or by a call through a
  /// pointer.
  bool forwards_arguments() const { return forwards_arguments_; }
  /// The most pointers among the further arguments of one call to a function of the program's.
  std::size_t most_pointers() const { return most_pointers_; }
  /// Whether the function's body leads to one of the `vscanf` family.
  bool is_scanner(const clang::FunctionDecl* function) const {
    return scanners_.contains(function->getName());
  }

 private:
  using Source = std::pair<const Unit*, const clang::Expr*>;

  void read(const Unit& unit, const clang::Stmt* code, const clang::FunctionDecl* function);
  void read_call(const Unit& unit, const clang::CallExpr* call, const clang::FunctionDecl* function);
  /// What `expr` names: a variable, a member, or a function for its result. Names stand for them in every
  /// unit.
  static std::string key_of(const clang::Stmt* expr);

  Symbols& symbols_;
  llvm::StringMap<std::vector<Source>> sources_;
  llvm::StringSet<> scanners_;
  std::ptrdiff_t variadic_addresses_ = 0;
  bool forwards_arguments_ = false;
  std::size_t most_pointers_ = 0;
};

}  // namespace stratify::frontend
