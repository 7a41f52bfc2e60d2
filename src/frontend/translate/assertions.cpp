#include <fmt/format.h>

#include "frontend/input/text.h"
#include "frontend/syntax/initializers.h"
#include "frontend/translate/translator.h"

namespace stratify::frontend {
namespace {

using llvm::is_contained;

/// Reaching a call to one of these is a failed assertion. Those of C libraries appear in preprocessed files.
bool is_failure(llvm::StringRef name) {
  return is_contained({"reach_error", "__VERIFIER_error", "__assert_fail", "__assert_func", "__assert_rtn",
                       "__assert_perror_fail", "__builtin_unreachable"},
                      name);
}

llvm::StringRef callee_name(const clang::Stmt* statement) {
  const auto* call = dyn_cast_or_null<clang::CallExpr>(statement);
  return call != nullptr && call->getDirectCallee() != nullptr ? call->getDirectCallee()->getName() : "";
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

/// An annotation is a term of logic: it calls nothing and changes nothing, even through a macro.
bool is_logical(const clang::Expr* expr) {
  bool logical = true;
  for_each_node(expr, [&](const clang::Stmt* node) {
    logical = logical && !isa<clang::CallExpr, clang::StmtExpr, clang::VAArgExpr, clang::AtomicExpr>(node) &&
              assigned_lvalue(node) == nullptr;
  });
  return logical;
}

}  // namespace

bool is_verification_function(llvm::StringRef name) {
  return is_failure(name) || name == "__VERIFIER_assert" || name == "__VERIFIER_assume";
}

bool Translator::run_verification_call(const clang::CallExpr* expr, llvm::StringRef name) {
  if (name == "__stratify_annotation" || name == "__stratify_requires") {
    run_annotation(expr, false);
    return true;
  }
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
    if (is_logical(condition)) body_.assume(test(condition));
    return true;
  }
  if (name != "__VERIFIER_assume" && !(name == "assume" && callee->isImplicit() && is_undefined()))
    return false;
  body_.assume(test(condition));
  return true;
}

void Translator::assert_condition(const clang::Expr* condition, const Site& site, const std::string& text) {
  const ir::CheckId id = program_.add(
      ir::CheckSite{CheckKind::assertion, site.begin, site.end, body_.function(),
                    fmt::format("assertion '{}' holds", text), fmt::format("assertion '{}' may fail", text)});
  const Condition outcome = test(condition);
  body_.check(id, outcome, variables_in(condition));
}

void Translator::run_annotation(const clang::CallExpr* expr, bool is_assumed) {
  const auto* number = dyn_cast<clang::IntegerLiteral>(expr->getArg(0));
  if (number == nullptr || number->getValue().uge(unit_.annotations.size())) return;
  const Annotation& annotation = unit_.annotations[number->getValue().getZExtValue()];
  const auto report = [&](std::string_view remark) {
    program_.assume(fmt::format("{}: the annotation '{}' {}", unit_.file_and_line(annotation.begin),
                                annotation.text, remark));
  };
  const clang::Expr* condition = expr->getArg(1);
  annotation_ = &annotation;
  if (!is_logical(condition)) {
    report("is not understood, and is ignored");
  } else if (callee_name(expr) == "__stratify_annotation") {
    assert_condition(condition, site(expr), annotation.text);
  } else if (is_assumed) {
    report(fmt::format("is assumed when '{}' is called from outside", function_->getName().str()));
    body_.assume(test(condition));
  } else if (!linker_.is_entry(function_)) {
    report("is not on an entry point, and is ignored");
  }
  annotation_ = nullptr;
}

void Translator::assume_preconditions(Linker& linker, BodyBuilder& body, FunctionSymbol function,
                                      const std::vector<Value>& arguments) {
  std::optional<Translator> translator;
  for (const clang::Stmt* statement : function.decl->getBody()->children()) {
    if (callee_name(statement) != "__stratify_requires") return;
    if (!translator) {
      translator.emplace(Translator(linker, body, function));
      for (const auto& [parameter, argument] : llvm::zip(function.decl->parameters(), arguments)) {
        const bool is_scalar = !is_aggregate(*function.unit->context, parameter->getType());
        translator->locals_[parameter] = is_scalar
                                             ? Place{.type = parameter->getType(), .variable = argument}
                                             : Place{.type = parameter->getType(), .address = argument.expr};
      }
    }
    translator->run_annotation(clang::cast<clang::CallExpr>(statement), true);
  }
}

ir::CheckId Translator::failure_check(const clang::CallExpr* expr) {
  const clang::StringLiteral* quoted =
      expr->getNumArgs() > 0 ? as_string(expr->getArg(0)->IgnoreImpCasts()) : nullptr;
  if (callee_name(expr) == "__assert_fail" && quoted != nullptr && quoted->isOrdinary()) {
    const std::string condition = abbreviate(decode(quoted->getString()).utf8);
    return add_check(CheckKind::assertion, expr, fmt::format("assertion '{}' holds", condition),
                     fmt::format("assertion '{}' may fail", condition));
  }
  const std::string name = callee_name(expr).str();
  return add_check(CheckKind::assertion, expr, fmt::format("'{}' is not reached", name),
                   fmt::format("'{}' may be reached", name));
}

// `if (c) reach_error();` asserts `!c`. Passing its check in the other arm makes it proved, not unreachable.
void Translator::mark_failure_avoided(const clang::Stmt* other_arm) {
  const clang::Stmt* action = first_action(other_arm);
  if (is_failure(callee_name(action)))
    body_.check(failure_check(clang::cast<clang::CallExpr>(action)), {ir::Expr::constant(1)}, {});
}

}  // namespace stratify::frontend
