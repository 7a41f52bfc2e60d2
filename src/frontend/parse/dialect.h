#pragma once

#include <clang/Lex/Pragma.h>
#include <clang/Lex/Preprocessor.h>

#include "frontend/parse/unit.h"

namespace stratify::frontend {

/// Where GCC and Clang differ: changes the tokens that Clang would refuse, and records in the unit the
/// attributes and pragmas that it would drop in silence.
class GccDialect {
 public:
  GccDialect(clang::Preprocessor& preprocessor, Unit& unit);

  /// Takes each token on its way to the parser.
  void see(clang::Token& token);

 private:
  void see_attribute(clang::Token& name, const clang::IdentifierInfo* scope);
  void see_in_assembly(clang::Token& token);
  void follow_declarations(const clang::Token& token);

  clang::Preprocessor& preprocessor_;
  Unit& unit_;
  clang::tok::TokenKind previous_ = clang::tok::semi;
  const clang::IdentifierInfo* last_name_ = nullptr;
  int parentheses_ = 0;
  std::optional<int> attribute_depth_;  ///< That of the `__attribute__` at hand.
  std::optional<int> assembly_depth_;
  bool is_optimizing_ = false;  ///< Within the attribute `optimize`.
  clang::SourceLocation declaration_start_;
  std::size_t first_open_ = 0;  ///< The first of the dropped attributes whose declaration has not ended.
};

}  // namespace stratify::frontend
