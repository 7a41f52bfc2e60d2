#include <clang/AST/Attr.h>
#include <fmt/format.h>

#include "frontend/translate/translator.h"

namespace stratify::frontend {

using ir::Expr;

Value Translator::call(const clang::CallExpr* expr) {
  const clang::FunctionDecl* callee = expr->getDirectCallee();
  if (callee == nullptr) return emit_call(expr, nullptr);
  const llvm::StringRef name = callee->getName();
  if (model_call_ != nullptr)
    return callee->hasBody(callee) ? call_model(expr, {&unit_, callee}) : primitive(expr, name);
  if (run_verification_call(expr, name))
    return name.starts_with("__stratify") || expr->getDirectCallee()->isImplicit()
               ? Value()
               : arbitrary(expr->getType());
  if (const FunctionSymbol defined = linker_.symbols().definition(FunctionSymbol{&unit_, callee}))
    return emit_call(expr, defined.decl);
  if (const std::optional<Value> result = builtin(expr, name)) return *result;
  const FunctionSymbol model = linker_.symbols().model_for(callee);
  return model && can_inline(expr, model) ? call_model(expr, model) : emit_call(expr, callee);
}

// Outside code that ends the program, such as `errx`, may do so through `exit`.
void Translator::run_exit_handlers_for(const clang::FunctionDecl* callee, const Position& position) {
  const bool may_exit = callee->getMostRecentDecl()->isNoReturn() || callee->getName() == "error" ||
                        callee->getName() == "error_at_line";
  if (!may_exit || !linker_.has_exit_function() || callee->hasBody()) return;
  const ir::BlockId start = body_.current();
  body_.continue_in(body_.fork(start));
  linker_.call_exit_function(body_, position);
  body_.continue_in(body_.fork(start));
}

// Without a prototype, a call may pass anything. The model is then called as a function is.
bool Translator::can_inline(const clang::CallExpr* expr, FunctionSymbol model) const {
  const bool takes_list = model.decl->getName().ends_with("printf");  // On some targets, that is a struct.
  if (expr->getNumArgs() < model.decl->getNumParams()) return false;
  return std::ranges::none_of(expr->arguments(),
                              [&](const clang::Expr* argument) {
                                return is_aggregate(context_, argument->getType()) && !takes_list;
                              }) &&
         (model.decl->isVariadic() || expr->getNumArgs() == model.decl->getNumParams());
}

std::vector<Actual> Translator::evaluate_arguments(const clang::CallExpr* expr, Value* callee) {
  std::vector<const clang::Expr*> operands(expr->arg_begin(), expr->arg_end());
  if (callee != nullptr) operands.push_back(expr->getCallee());
  const std::vector<Value> values = evaluate_unordered(operands, [&](std::size_t i) -> Value {
    const clang::QualType type = operands[i]->getType();
    if (operands[i]->isGLValue()) return address(operands[i]);
    if (!is_aggregate(context_, type)) return value(operands[i]);
    return write({.type = type, .address = body_.scratch_object(bytes_of(type))}, value(operands[i]));
  });
  if (callee != nullptr) *callee = values.back();
  std::vector<Actual> arguments;
  arguments.reserve(expr->getNumArgs());
  for (unsigned i = 0; i < expr->getNumArgs(); ++i) arguments.push_back({values[i], operands[i]});
  return arguments;
}

Value Translator::call_model(const clang::CallExpr* expr, FunctionSymbol model) {
  ModelCall inner{model.decl->getName().str(), site(expr), evaluate_arguments(expr)};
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
  return model.decl->getReturnType()->isVoidType() ? body_.any(*type) : coerce(result, *type);
}

Value Translator::emit_call(const clang::CallExpr* expr, const clang::FunctionDecl* callee) {
  ir::Call call{.position = site(expr).begin};
  Value pointer;
  const std::vector<Actual> arguments = evaluate_arguments(expr, callee == nullptr ? &pointer : nullptr);
  clang::QualType signature;
  if (callee != nullptr) {
    call.callee = Expr::function_address(linker_.function({&unit_, expr->getDirectCallee()}, site(expr)));
    signature = callee->getType();
  } else {
    const std::string name = text(expr->getCallee());
    call.callee = pointer.expr;
    call.null = add_check(CheckKind::null, expr, fmt::format("'{}' points to a function", name),
                          fmt::format("'{}' may be null, or not point to a function", name));
    signature = expr->getCallee()->getType()->getPointeeType();
  }

  Value result;
  if (is_aggregate(context_, expr->getType())) {
    // A function of the program's initialises what it returns, or does not; of others that is not known.
    result = callee != nullptr && callee->hasBody() ? body_.scratch_object(bytes_of(expr->getType()))
                                                    : arbitrary(expr->getType());
    call.arguments.push_back({result.expr});
  } else if (const std::optional<ir::Type> type = scalar_type(context_, expr->getType())) {
    result = body_.temporary(*type);
    call.result = result.expr.id();
  }

  const auto* prototype = signature->getAs<clang::FunctionProtoType>();
  const bool is_variadic = prototype != nullptr && prototype->isVariadic();
  const std::size_t named =
      is_variadic ? std::min<std::size_t>(prototype->getNumParams(), arguments.size()) : arguments.size();
  for (std::size_t i = 0; i < named; ++i) {
    ir::Argument argument{arguments[i].value.expr,
                          prototype != nullptr && points_to_const(arguments[i].source->getType())};
    // An old-style definition converts its promoted arguments back.
    if (callee != nullptr && callee->hasBody() && i < callee->getNumParams()) {
      const std::optional<ir::Type> type =
          scalar_type(callee->getASTContext(), callee->getParamDecl(i)->getType());
      if (type && type->kind == argument.value.type().kind)
        argument.value = coerce(arguments[i].value, *type).expr;
    }
    call.arguments.push_back(std::move(argument));
  }
  if (is_variadic) call.arguments.push_back({pack(llvm::ArrayRef(arguments).drop_front(named))});
  if (callee != nullptr && callee->hasAttr<clang::ReturnsTwiceAttr>()) {
    // Such as `getcontext`. Its second return is a second call, made from any later state.
    const ir::BlockId first = body_.resume();
    body_.join({first, body_.current()});
  }
  if (callee != nullptr) run_exit_handlers_for(callee, call.position);
  body_.emit(std::move(call));
  return result;
}

void Translator::call_cleanup(const clang::VarDecl* variable) {
  const auto* cleanup = variable->getAttr<clang::CleanupAttr>();
  if (cleanup == nullptr || !variable->hasLocalStorage()) return;
  const Site declared = unit_.site(variable->getLocation());
  body_.emit(ir::Call{
      .callee = Expr::function_address(linker_.function({&unit_, cleanup->getFunctionDecl()}, declared)),
      .arguments = {{locals_[variable].address}},
      .position = declared.begin});
}

}  // namespace stratify::frontend
