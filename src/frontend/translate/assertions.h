#pragma once

#include "frontend/translate/part.h"

namespace stratify::frontend {

/// Whether calls to this name are assertions or assumptions, whatever body the program gives it.
bool is_verification_function(llvm::StringRef name);

/// Assertions and assumptions that are written as calls.
class Assertions : Part {
 public:
  using Part::Part;

  /// False if the call is no assertion or assumption.
  bool run_verification_call(const clang::CallExpr* expr, llvm::StringRef name);
  void assert_condition(const clang::Expr* condition, const Site& site, const std::string& text);
  void mark_failure_avoided(const clang::Stmt* other_arm);

 private:
  ir::CheckId failure_check(const clang::CallExpr* expr);
};

}  // namespace stratify::frontend
