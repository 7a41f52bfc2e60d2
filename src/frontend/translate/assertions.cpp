#include "frontend/translate/assertions.h"

#include <fmt/format.h>

#include "frontend/input/text.h"
#include "frontend/syntax/initializers.h"
#include "frontend/translate/checks.h"
#include "frontend/translate/expressions.h"

namespace stratify::frontend {

namespace {

using llvm::is_contained;

/// Reaching a call to one of these is a failed assertion. Those of C libraries appear in preprocessed files.
bool is_failure(llvm::StringRef name) {
  return is_contained({"reach_error", "__VERIFIER_error", "__assert_fail", "__assert_func", "__assert_rtn",
                       "__assert_perror_fail", "__builtin_unreachable"},
                      name);
}

/// What a statement does first.
const clang::Stmt* first_action(const clang::Stmt* statement) {
  while (statement != nullptr) {
    statement = statement->stripLabelLikeStatements();
    if (const auto* expr = dyn_cast<clang::Expr>(statement)) return expr->IgnoreParenCasts();
    const auto* block = dyn_cast<clang::CompoundStmt>(statement);
    if (block == nullptr) break;
    statement = block->body_front();
  }
  return statement;
}

}  // namespace

bool is_verification_function(llvm::StringRef name) {
  return is_failure(name) || name == "__VERIFIER_assert" || name == "__VERIFIER_assume";
}

bool Assertions::run_verification_call(const clang::CallExpr* expr, llvm::StringRef name) {
  if (is_failure(name)) {
    body_.check(failure_check(expr), {ir::Expr()}, {});
    body_.stop();
    return true;
  }
  if (expr->getNumArgs() != 1) return false;
  const clang::Expr* condition = expr->getArg(0);
  const clang::FunctionDecl* callee = expr->getDirectCallee();
  const auto is_undefined = [&] { return !linker_.symbols().definition(FunctionSymbol{&unit_, callee}); };
  if (name == "__stratify_assert" || name == "__VERIFIER_assert" || (name == "assert" && is_undefined())) {
    assert_condition(condition, site(expr), text(condition));
    return true;
  }
  if (name == "__builtin_assume") {
    // Its operand is not evaluated.
    if (is_logical(condition)) body_.assume(expressions().test(condition));
    return true;
  }
  if (name != "__VERIFIER_assume" && !(name == "assume" && callee->isImplicit() && is_undefined()))
    return false;
  body_.assume(expressions().test(condition));
  return true;
}

void Assertions::assert_condition(const clang::Expr* condition, const Site& site, const std::string& text) {
  const ir::CheckId id = program_.add(
      ir::CheckSite{CheckKind::assertion, site.begin, site.end, body_.function(),
                    fmt::format("assertion '{}' holds", text), fmt::format("assertion '{}' may fail", text)});
  const Condition outcome = expressions().test(condition);
  body_.check(id, outcome, checks().variables_in(condition));
}

ir::CheckId Assertions::failure_check(const clang::CallExpr* expr) {
  const clang::StringLiteral* quoted =
      expr->getNumArgs() > 0 ? as_string(expr->getArg(0)->IgnoreImpCasts()) : nullptr;
  if (callee_name(expr) == "__assert_fail" && quoted != nullptr && quoted->isOrdinary()) {
    const std::string condition = abbreviate(decode(quoted->getString()).utf8);
    return checks().add(CheckKind::assertion, expr, fmt::format("assertion '{}' holds", condition),
                        fmt::format("assertion '{}' may fail", condition));
  }
  const std::string name = callee_name(expr).str();
  return checks().add(CheckKind::assertion, expr, fmt::format("'{}' is not reached", name),
                      fmt::format("'{}' may be reached", name));
}

// `if (c) reach_error();` asserts `!c`. Passing its check in the other arm makes it proved, not unreachable.
void Assertions::mark_failure_avoided(const clang::Stmt* other_arm) {
  const clang::Stmt* action = first_action(other_arm);
  if (is_failure(callee_name(action)))
    body_.check(failure_check(clang::cast<clang::CallExpr>(action)), {ir::Expr::constant(1)}, {});
}

}  // namespace stratify::frontend
