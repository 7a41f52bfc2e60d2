#include "frontend/translate/activation.h"

#include "frontend/library/library_calls.h"
#include "frontend/translate/accesses.h"
#include "frontend/translate/arithmetic.h"
#include "frontend/translate/array_lengths.h"
#include "frontend/translate/expressions.h"
#include "frontend/translate/jumps.h"
#include "frontend/translate/locals.h"
#include "frontend/translate/promises.h"
#include "frontend/translate/statements.h"

namespace stratify::frontend {

using ir::Expr;

std::vector<Value> Activation::receive_parameters() {
  const auto receive = [&](Expr variable) {
    program_.program().functions[body_.function()].parameters.push_back(variable.id());
    return variable;
  };
  if (is_aggregate(context_, function_->getReturnType()))
    result_address_ = receive(body_.temporary(ir::Type::pointer()));
  std::vector<Value> values;
  for (const clang::ParmVarDecl* parameter : function_->parameters()) {
    if (model_call_ == nullptr && !facts_.is_in_memory(parameter)) {
      values.emplace_back(receive(locals().create_local(parameter).variable->expr));
    } else {
      const ir::Type type = scalar_type(context_, parameter->getType()).value_or(ir::Type::pointer());
      values.emplace_back(receive(body_.temporary(type)));
    }
  }
  if (function_->isVariadic()) further_arguments_ = receive(body_.temporary(ir::Type::pointer()));
  if (values.size() > 1 && linker_.is_plain_argv(function_->getParamDecl(1)))
    argument_count_ =
        facts_.assigned.contains(function_->getParamDecl(0)) ? body_.hold(values[0]).expr : values[0].expr;
  return values;
}

void Activation::bind_parameters(const std::vector<Value>& arguments) {
  for (const auto& [parameter, argument] : llvm::zip(function_->parameters(), arguments)) {
    if (locals().find(parameter) != nullptr) continue;
    if (is_exact() && !facts_.is_in_memory(parameter) && !facts_.assigned.contains(parameter)) {
      // Later stages then see the user's own expression, such as the constant size given to `memcpy`.
      locals().bind(parameter, {.type = parameter->getType(), .variable = argument});
    } else {
      accesses().write(locals().create_local(parameter), argument);
    }
  }
  for (const clang::ParmVarDecl* parameter : function_->parameters()) {
    // The outermost length is no part of the parameter's type, but it is still evaluated.
    const clang::VariableArrayType* array = context_.getAsVariableArrayType(parameter->getOriginalType());
    if (array != nullptr && array->getSizeExpr() != nullptr && array->getSizeExpr()->HasSideEffects(context_))
      expressions().discard(array->getSizeExpr());
    lengths().evaluate(parameter->getType());
  }
}

Value Activation::run_body() {
  statements().run(function_->getBody());
  const clang::QualType type = function_->getReturnType();
  const auto* block = clang::cast<clang::CompoundStmt>(function_->getBody());
  if (!isa_and_nonnull<clang::ReturnStmt>(block->body_back())) {
    Value result;
    if (const std::optional<ir::Type> scalar = scalar_type(context_, type))
      result = function_->getName() == "main" ? zero_of(*scalar) : body_.any(*scalar);
    promises().check_exit(nullptr, result);
    returns_.emplace_back(body_.current(), result);
  }
  jumps().resolve_gotos();
  return body_.merge(returns_);
}

void Activation::return_from(const clang::ReturnStmt* statement) {
  const clang::QualType type = function_->getReturnType();
  const std::optional<ir::Type> scalar = scalar_type(context_, type);
  Value result;
  if (const clang::Expr* expr = statement->getRetValue(); expr == nullptr) {
    if (scalar) result = body_.any(*scalar);
  } else if (scalar) {
    result = arithmetic().coerce(expressions().value(expr), *scalar);
  } else if (type->isVoidType()) {
    expressions().discard(expr);
  } else {
    body_.emit(ir::Copy{result_address_, expressions().value(expr).expr, Expr::constant(bytes_of(type))});
  }
  jumps().leave_all_scopes();
  promises().check_exit(statement->getRetValue(), result);
  returns_.emplace_back(body_.current(), result);
  body_.stop();
}

void Activation::finish(const Value& result) {
  library().end_jump_buffers();
  if (const std::optional<ir::Type> type = scalar_type(context_, function_->getReturnType())) {
    const Expr variable = body_.temporary(*type);
    body_.assign(variable, result.expr);
    program_.program().functions[body_.function()].result = variable.id();
  }
  body_.finish();
}

}  // namespace stratify::frontend
