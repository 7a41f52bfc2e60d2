#include "frontend/translate/promises.h"

#include <clang/AST/Attr.h>
#include <fmt/format.h>

#include "frontend/translate/accesses.h"
#include "frontend/translate/checks.h"
#include "frontend/translate/expressions.h"

namespace stratify::frontend {

using ir::Expr;

namespace {

constexpr ir::Type flag_type = ir::Type::integer(8, false);

bool must_not_be_null(const clang::Decl* decl, unsigned index) {
  if (decl == nullptr) return false;
  decl = decl->getMostRecentDecl();
  const auto* function = dyn_cast<clang::FunctionDecl>(decl);
  if (function != nullptr && index < function->getNumParams() &&
      function->getParamDecl(index)->hasAttr<clang::NonNullAttr>())
    return true;
  return llvm::any_of(decl->specific_attrs<clang::NonNullAttr>(),
                      [&](const clang::NonNullAttr* attribute) { return attribute->isNonNull(index); });
}

}  // namespace

void Promises::check_arguments(const clang::CallExpr* expr, const clang::FunctionDecl* callee,
                               const std::vector<Actual>& arguments) {
  for (const auto& [index, argument] : llvm::enumerate(arguments)) {
    if (!argument.value.expr.type().is_pointer() ||
        !(must_not_be_null(callee, index) || must_not_be_null(expr->getCalleeDecl(), index)))
      continue;
    const std::string name = text(argument.source);
    const std::string reason = fmt::format("though '{}' declares it nonnull", text(expr->getCallee()));
    checks().require_defined(site(argument.source), truth(argument.value.expr),
                             fmt::format("'{}' is not null, as '{}' declares", name, text(expr->getCallee())),
                             fmt::format("'{}' may be null, {}", name, reason), Checks::stops);
  }
}

void Promises::check_return(const clang::CallExpr* expr, const clang::FunctionDecl* callee,
                            const Expr& target) {
  // Of a function with no body, the declaration is all that is known.
  if (callee != nullptr && !callee->doesThisDeclarationHaveABody()) return;
  const auto* type = expr->getCallee()->getType()->getPointeeType()->getAs<clang::FunctionType>();
  const bool never_returns =
      callee == nullptr ? type != nullptr && type->getNoReturnAttr()
                        : callee->isNoReturn() || expr->getDirectCallee()->getMostRecentDecl()->isNoReturn();
  const std::string name = text(expr->getCallee());
  if (never_returns)
    checks().require_defined(site(expr), Expr(), fmt::format("'{}' does not return", name),
                             fmt::format("'{}' may return, though it is declared not to", name),
                             Checks::stops);
  if (!expressions().is_discarded(expr) && scalar_type(context_, expr->getType()))
    check_value_returned(expr, callee, target);
}

void Promises::check_value_returned(const clang::CallExpr* expr, const clang::FunctionDecl* callee,
                                    const Expr& target) {
  for (const auto& [function, flag] : linker_.missing_value_flags()) {
    Expr is_other;
    if (callee != nullptr) {
      if (function.decl != callee) continue;
    } else {
      if (!linker_.symbols().is_address_taken(function.decl)) continue;
      is_other = not_equal(target, Expr::function_address(linker_.defined_function(function)));
    }
    const Value is_missing = accesses().load(Expr::object_address(flag), flag_type, 1);
    const std::string name = text(expr->getCallee());
    checks().require_defined(
        site(expr), logical_or(is_other, logical_not(truth(is_missing.expr))),
        fmt::format("'{}' returns a value", name),
        fmt::format("'{}' may end without returning a value, and its result is used", name));
  }
}

void Promises::check_entry(const std::vector<Value>& parameters) {
  if (!linker_.symbols().is_address_taken(function_) || linker_.is_entry(function_)) return;
  for (const auto& [index, parameter] : llvm::enumerate(function_->parameters())) {
    if (!parameter->getType()->isPointerType() || !must_not_be_null(function_, index)) continue;
    const std::string name = parameter->getName().str();
    checks().require_defined(unit_.site(parameter->getLocation()), truth(parameters[index].expr),
                             fmt::format("'{}' is not null, as it is declared", name),
                             fmt::format("'{}' may be null, though it is declared nonnull", name),
                             Checks::stops);
  }
}

void Promises::check_exit(const clang::Expr* source, const Value& result) {
  if (model_call_ != nullptr) return;
  const clang::FunctionDecl* declared = function_->getMostRecentDecl();
  const std::string name = function_->getName().str();
  for (const auto& [function, flag] : linker_.missing_value_flags())
    if (function.decl == function_)
      accesses().store(Expr::object_address(flag), Expr::constant(source == nullptr ? 1 : 0), flag_type, 1);
  if (declared->isNoReturn() && linker_.symbols().is_address_taken(function_))
    checks().require_defined(unit_.site(function_->getEndLoc()), Expr(),
                             fmt::format("'{}' does not return", name),
                             fmt::format("'{}' may return, though it is declared not to", name));
  if (source == nullptr || !result.expr.type().is_pointer()) return;
  if (declared->hasAttr<clang::ReturnsNonNullAttr>())
    checks().require_defined(
        site(source), truth(result.expr), fmt::format("'{}' does not return null", name),
        fmt::format("'{}' may return null, though it is declared returns_nonnull", name));
  if (const auto* aligned = declared->getAttr<clang::AssumeAlignedAttr>())
    checks().check_assumed_alignment(source, result.expr, aligned->getAlignment(), aligned->getOffset());
}

bool Promises::may_be_dropped(const clang::CallExpr* expr, FunctionSymbol definition) {
  const clang::FunctionDecl* declared = expr->getDirectCallee()->getMostRecentDecl();
  const bool is_const = declared->hasAttr<clang::ConstAttr>();
  if (!is_const && !declared->hasAttr<clang::PureAttr>()) return false;
  const Effects effects = linker_.effects().of_function(definition);
  return effects.writes != 0 || (is_const && effects.reads != 0);
}

}  // namespace stratify::frontend
