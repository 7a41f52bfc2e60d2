#include "frontend/translate/calls.h"

#include <clang/AST/Attr.h>
#include <fmt/format.h>

#include "frontend/contracts/annotations.h"
#include "frontend/library/library_calls.h"
#include "frontend/library/variadic.h"
#include "frontend/translate/accesses.h"
#include "frontend/translate/arithmetic.h"
#include "frontend/translate/assertions.h"
#include "frontend/translate/builtins.h"
#include "frontend/translate/checks.h"
#include "frontend/translate/expressions.h"
#include "frontend/translate/locals.h"
#include "frontend/translate/order.h"
#include "frontend/translate/places.h"

namespace stratify::frontend {

using ir::Expr;

Value Calls::call(const clang::CallExpr* expr) {
  const clang::FunctionDecl* callee = expr->getDirectCallee();
  if (callee == nullptr) return call_through_pointer(expr);
  const llvm::StringRef name = callee->getName();
  if (model_call_ != nullptr) return library().call_from_model(expr);
  if (annotations().run(expr)) return {};
  if (assertions().run_verification_call(expr, name))
    return name.starts_with("__stratify") || expr->getDirectCallee()->isImplicit()
               ? Value()
               : accesses().arbitrary(expr->getType());
  if (const FunctionSymbol defined = linker_.symbols().definition(FunctionSymbol{&unit_, callee}))
    return emit_call(expr, defined.decl, evaluate_arguments(expr));
  if (const std::optional<Value> result = builtins().call(expr, name)) return *result;
  return library().call(expr);
}

std::vector<Actual> Calls::evaluate_arguments(const clang::CallExpr* expr, Value* callee) {
  std::vector<const clang::Expr*> operands(expr->arg_begin(), expr->arg_end());
  // A library takes the pointer in a transparent union, such as glibc's for a socket's address.
  if (expr->getDirectCallee() != nullptr &&
      !linker_.symbols().definition(FunctionSymbol{&unit_, expr->getDirectCallee()}))
    for (const clang::Expr*& operand : operands) operand = without_transparent_union(operand);
  if (callee != nullptr) operands.push_back(expr->getCallee());
  const std::vector<Value> values = order().evaluate(operands, [&](std::size_t i) -> Value {
    const clang::QualType type = operands[i]->getType();
    if (operands[i]->isGLValue()) return places().address(operands[i]);
    if (!is_aggregate(context_, type)) return expressions().value(operands[i]);
    return accesses().write({.type = type, .address = body_.scratch_object(bytes_of(type))},
                            expressions().value(operands[i]));
  });
  if (callee != nullptr) *callee = values.back();
  std::vector<Actual> arguments;
  arguments.reserve(expr->getNumArgs());
  for (unsigned i = 0; i < expr->getNumArgs(); ++i) arguments.push_back({values[i], operands[i]});
  return arguments;
}

Value Calls::emit_call(const clang::CallExpr* expr, const clang::FunctionDecl* callee,
                       const std::vector<Actual>& arguments) {
  const ir::FunctionId id = linker_.function({&unit_, expr->getDirectCallee()}, site(expr));
  return pass({.callee = Expr::function_address(id)}, expr, callee, arguments);
}

Value Calls::call_through_pointer(const clang::CallExpr* expr) {
  Value pointer;
  const std::vector<Actual> arguments = evaluate_arguments(expr, &pointer);
  const std::string name = text(expr->getCallee());
  const ir::CheckId null = checks().add(CheckKind::null, expr, fmt::format("'{}' points to a function", name),
                                        fmt::format("'{}' may be null, or not point to a function", name));
  return pass({.callee = pointer.expr, .null = null}, expr, nullptr, arguments);
}

Value Calls::pass(ir::Call call, const clang::CallExpr* expr, const clang::FunctionDecl* callee,
                  const std::vector<Actual>& arguments) {
  call.position = site(expr).begin;
  const clang::QualType signature =
      callee != nullptr ? callee->getType() : expr->getCallee()->getType()->getPointeeType();
  Value result;
  if (is_aggregate(context_, expr->getType())) {
    // A function of the program's initialises what it returns, or does not; of others that is not known.
    result = callee != nullptr && callee->hasBody() ? body_.scratch_object(bytes_of(expr->getType()))
                                                    : accesses().arbitrary(expr->getType());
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
        argument.value = arithmetic().coerce(arguments[i].value, *type).expr;
    }
    call.arguments.push_back(std::move(argument));
  }
  if (is_variadic) call.arguments.push_back({variadic().pack(expr, arguments, named)});
  if (callee != nullptr && callee->hasAttr<clang::ReturnsTwiceAttr>()) {
    // Such as `getcontext`. Its second return is a second call, made from any later state.
    const ir::BlockId first = body_.resume();
    body_.join({first, body_.current()});
  }
  body_.emit(std::move(call));
  return result;
}

void Calls::call_cleanup(const clang::VarDecl* variable) {
  const auto* cleanup = variable->getAttr<clang::CleanupAttr>();
  if (cleanup == nullptr || !variable->hasLocalStorage()) return;
  const Site declared = unit_.site(variable->getLocation());
  body_.emit(ir::Call{
      .callee = Expr::function_address(linker_.function({&unit_, cleanup->getFunctionDecl()}, declared)),
      .arguments = {{locals().find(variable)->address}},
      .position = declared.begin});
}

}  // namespace stratify::frontend
