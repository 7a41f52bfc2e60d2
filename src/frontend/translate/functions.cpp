#include <fmt/format.h>

#include "frontend/translate/translator.h"

namespace stratify::frontend {

using ir::Expr;

Translator::Translator(Linker& linker, BodyBuilder& body, FunctionSymbol function, const ModelCall* call)
    : linker_(linker),
      program_(linker.builder()),
      body_(body),
      unit_(*function.unit),
      context_(*function.unit->context),
      function_(function.decl),
      model_call_(call),
      facts_(function.decl) {}

namespace {

void finish(ProgramBuilder& program, BodyBuilder& body, FunctionSymbol function, const Value& result) {
  if (const std::optional<ir::Type> type =
          scalar_type(*function.unit->context, function.decl->getReturnType())) {
    const Expr variable = body.temporary(*type);
    body.assign(variable, result.expr);
    program.program().functions[body.function()].result = variable.id();
  }
  body.finish();
}

}  // namespace

void Translator::define(Linker& linker, ir::FunctionId id, FunctionSymbol function) {
  BodyBuilder body(linker.builder(), id);
  Translator translator(linker, body, function);
  translator.bind_parameters(translator.receive_parameters());
  finish(linker.builder(), body, function, translator.run_body());
}

void Translator::define_model(Linker& linker, ir::FunctionId id, FunctionSymbol model, const Site& use) {
  BodyBuilder body(linker.builder(), id);
  ModelCall call{model.decl->getName().str(), use};
  Translator receiver(linker, body, model, &call);
  for (const Value& value : receiver.receive_parameters())
    call.arguments.push_back({.value = value, .text = fmt::format("argument {}", call.arguments.size() + 1)});
  call.result_address = receiver.result_address_;
  call.further_arguments = receiver.further_arguments_;
  finish(linker.builder(), body, model, inline_model(linker, body, model, call));
}

Value Translator::inline_model(Linker& linker, BodyBuilder& body, FunctionSymbol model,
                               const ModelCall& call) {
  Translator translator(linker, body, model, &call);
  std::vector<Value> values;
  for (const clang::ParmVarDecl* parameter : model.decl->parameters()) {
    const ir::Type type = translator.type_of(parameter->getType());
    values.push_back(values.size() < call.arguments.size()
                         ? translator.coerce(call.arguments[values.size()].value, type)
                         : body.any(type));
  }
  translator.result_address_ = call.result_address;
  translator.bind_parameters(values);
  return translator.run_body();
}

std::vector<Value> Translator::receive_parameters() {
  const auto receive = [&](Expr variable) {
    program_.program().functions[body_.function()].parameters.push_back(variable.id());
    return variable;
  };
  if (is_aggregate(context_, function_->getReturnType()))
    result_address_ = receive(body_.temporary(ir::Type::pointer()));
  std::vector<Value> values;
  for (const clang::ParmVarDecl* parameter : function_->parameters()) {
    if (model_call_ == nullptr && !facts_.is_in_memory(parameter)) {
      values.emplace_back(receive(create_local(parameter).variable->expr));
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

void Translator::bind_parameters(const std::vector<Value>& arguments) {
  for (const auto& [parameter, argument] : llvm::zip(function_->parameters(), arguments)) {
    if (locals_.contains(parameter)) continue;
    if (is_exact() && !facts_.is_in_memory(parameter) && !facts_.assigned.contains(parameter)) {
      // Later stages then see the user's own expression, such as the constant size given to `memcpy`.
      locals_[parameter] = {.type = parameter->getType(), .variable = argument};
    } else {
      write(create_local(parameter), argument);
    }
  }
  for (const clang::ParmVarDecl* parameter : function_->parameters()) {
    // The outermost length is no part of the parameter's type, but it is still evaluated.
    const clang::VariableArrayType* array = context_.getAsVariableArrayType(parameter->getOriginalType());
    if (array != nullptr && array->getSizeExpr() != nullptr && array->getSizeExpr()->HasSideEffects(context_))
      discard(array->getSizeExpr());
    evaluate_array_lengths(parameter->getType());
  }
}

Value Translator::run_body() {
  run(function_->getBody());
  const clang::QualType type = function_->getReturnType();
  const auto* block = clang::cast<clang::CompoundStmt>(function_->getBody());
  if (!isa_and_nonnull<clang::ReturnStmt>(block->body_back())) {
    Value result;
    if (const std::optional<ir::Type> scalar = scalar_type(context_, type))
      result = function_->getName() == "main" ? zero_of(*scalar) : body_.any(*scalar);
    returns_.emplace_back(body_.current(), result);
  }
  resolve_gotos();
  return body_.merge(returns_);
}

void Translator::return_from(const clang::ReturnStmt* statement) {
  const clang::QualType type = function_->getReturnType();
  const std::optional<ir::Type> scalar = scalar_type(context_, type);
  Value result;
  if (const clang::Expr* expr = statement->getRetValue(); expr == nullptr) {
    if (scalar) result = body_.any(*scalar);
  } else if (scalar) {
    result = coerce(value(expr), *scalar);
  } else if (type->isVoidType()) {
    discard(expr);
  } else {
    body_.emit(ir::Copy{result_address_, value(expr).expr, Expr::constant(bytes_of(type))});
  }
  const Scopes::Id scope = scopes_.current();
  change_scope(Scopes::outermost);
  scopes_.set_current(scope);
  returns_.emplace_back(body_.current(), result);
  body_.stop();
}

}  // namespace stratify::frontend
