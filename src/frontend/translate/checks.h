#pragma once

#include "frontend/syntax/screen.h"
#include "frontend/translate/part.h"

namespace stratify::frontend {

/// Places and words checks in the user's terms, also within a model or an annotation.
class Checks : Part {
 public:
  using Part::Part;

  Site site(const clang::Expr* expr) const;
  std::string text(const clang::Expr* expr) const;
  /// `none` within a model that no code of the user's called.
  ir::CheckId add(CheckKind kind, const clang::Expr* expr, std::string claim, std::string alarm);
  /// Whether the executions that fail a check stop there.
  enum Failure { goes_on, stops };
  /// A check of the kind `undefined` that is listed only as an alarm. Models and annotations have none.
  void require_defined(const Site& where, const ir::Expr& condition, std::string claim, std::string alarm,
                       Failure failure = goes_on);
  ir::CheckId add_tacit(const Site& where, std::string claim, std::string alarm);
  void check_present(const clang::Expr* use, const ir::Expr& is_present);
  /// `offset` may be null.
  void check_assumed_alignment(const clang::Expr* source, const ir::Expr& pointer,
                               const clang::Expr* alignment, const clang::Expr* offset);
  /// A check without an id is assumed.
  void emit(ir::Check check);
  void check_pointer(const ir::Expr& address, const ir::Expr& bytes, bool is_write, const clang::Expr* access,
                     const std::string& pointer, bool is_atomic = false);
  /// Does nothing unless races are checked. Within a model, `name` is that of the pointer.
  void check_race(const ir::Expr& address, const ir::Expr& bytes, bool is_write, bool is_atomic,
                  const clang::Expr* access, const std::string& name);
  /// For null and lifetime, unless the address itself rules them out.
  ir::CheckAccess pointer_check(const ir::Expr& address, const clang::Expr* access,
                                const std::string& pointer);
  ir::CheckId initialization_check(const clang::Expr* expr);
  /// Adds a value to those that an alarm quotes.
  void show(std::vector<ir::Shown>& shown, const clang::Expr* expr, const Value& value) const;
  std::vector<ir::Shown> variables_in(const clang::Expr* expr);
};

/// Raises an alarm wherever the current block is reached, and goes on.
void raise_unsupported(ProgramBuilder& program, BodyBuilder& body, const Unsupported& use);

}  // namespace stratify::frontend
