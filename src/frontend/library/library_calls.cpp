#include "frontend/library/library_calls.h"

#include "frontend/library/expansion.h"
#include "frontend/library/primitives.h"
#include "frontend/translate/arithmetic.h"
#include "frontend/translate/array_lengths.h"
#include "frontend/translate/calls.h"
#include "frontend/translate/checks.h"

namespace stratify::frontend {

Value LibraryCalls::call(const clang::CallExpr* expr) {
  const clang::FunctionDecl* callee = expr->getDirectCallee();
  llvm::StringRef name = callee->getName();
  name.consume_front("__builtin_");
  if (llvm::is_contained({"setjmp", "_setjmp", "sigsetjmp", "__sigsetjmp"}, name)) return set_jump(expr);
  const FunctionSymbol model = linker_.symbols().model_for(callee);
  if (model && can_inline(expr, model)) return call_model(expr, model);
  const std::vector<Actual> arguments = calls().evaluate_arguments(expr);
  run_exit_handlers_for(callee, site(expr).begin);
  return calls().emit_call(expr, callee, arguments);
}

Value LibraryCalls::call_from_model(const clang::CallExpr* expr) {
  const clang::FunctionDecl* callee = expr->getDirectCallee();
  return callee->hasBody(callee) ? call_model(expr, {&unit_, callee})
                                 : primitives().call(expr, callee->getName());
}

// Without a prototype, a call may pass anything. The model is then called as a function is.
bool LibraryCalls::can_inline(const clang::CallExpr* expr, FunctionSymbol model) const {
  const bool takes_list = model.decl->getName().ends_with("printf");  // On some targets, that is a struct.
  if (expr->getNumArgs() < model.decl->getNumParams()) return false;
  return std::ranges::none_of(expr->arguments(),
                              [&](const clang::Expr* argument) {
                                return is_aggregate(context_, argument->getType()) && !takes_list;
                              }) &&
         (model.decl->isVariadic() || expr->getNumArgs() == model.decl->getNumParams());
}

Value LibraryCalls::call_model(const clang::CallExpr* expr, FunctionSymbol model) {
  ModelCall inner{model.decl->getName().str(), site(expr), calls().evaluate_arguments(expr)};
  for (Actual& argument : inner.arguments) argument.text = text(argument.source);
  if (model_call_ != nullptr) {
    inner.callee = model_call_->callee;
    inner.site = model_call_->site;
  }
  if (is_aggregate(context_, expr->getType()))
    inner.result_address = body_.scratch_object(bytes_of(expr->getType()));
  const Value result = inline_model(linker_, body_, model, inner);
  const std::optional<ir::Type> type = scalar_type(context_, expr->getType());
  if (!type) return inner.result_address;
  return model.decl->getReturnType()->isVoidType() ? body_.any(*type) : arithmetic().coerce(result, *type);
}

// Outside code that ends the program, such as `errx`, may do so through `exit`.
void LibraryCalls::run_exit_handlers_for(const clang::FunctionDecl* callee, const Position& position) {
  const bool may_exit = callee->getMostRecentDecl()->isNoReturn() || callee->getName() == "error" ||
                        callee->getName() == "error_at_line";
  if (!may_exit || !linker_.has_exit_function() || callee->hasBody()) return;
  const ir::BlockId start = body_.current();
  body_.continue_in(body_.fork(start));
  linker_.call_exit_function(body_, position);
  body_.continue_in(body_.fork(start));
}

Value LibraryCalls::set_jump(const clang::CallExpr* expr) {
  const std::vector<Actual> arguments = calls().evaluate_arguments(expr);
  if (!arguments.empty() && arguments[0].value.expr.type().is_pointer()) {
    const clang::QualType written = arguments[0].source->IgnoreParenImpCasts()->getType();
    const clang::QualType buffer = written->isPointerType() ? written->getPointeeType() : written;
    checks().check_pointer(arguments[0].value.expr, lengths().size_of(buffer).expr, true, expr,
                           text(arguments[0].source));
  }
  const ir::BlockId first = body_.resume();
  const Value passed = body_.any(type_of(context_.IntTy));
  body_.assume({truth(passed.expr)});
  return body_.merge({{first, Value()}, {body_.current(), passed}});
}

}  // namespace stratify::frontend
