#include "frontend/library/expansion.h"

#include <fmt/format.h>

#include "frontend/contracts/obligations.h"
#include "frontend/syntax/walk.h"
#include "frontend/translate/translator.h"

namespace stratify::frontend {
namespace {

void define_model(Linker& linker, ir::FunctionId id, FunctionSymbol model, const Site& use) {
  BodyBuilder body(linker.builder(), id);
  ModelCall call{linker.builder().program().functions[id].name, use};
  Translator receiver(linker, body, model, &call);
  for (const Value& value : receiver.activation.receive_parameters())
    call.arguments.push_back({.value = value, .text = fmt::format("argument {}", call.arguments.size() + 1)});
  call.result_address = receiver.activation.result_address();
  if (model.decl->isVariadic()) call.further_arguments = receiver.activation.further_arguments();
  receiver.activation.finish(inline_model(linker, body, model, call));
}

}  // namespace

std::optional<std::size_t> ModelCall::origin(const clang::Expr* expr) const {
  std::optional<std::size_t> found;
  for_each_node(expr, [&](const clang::Stmt* node) {
    const auto* parameter = dyn_cast_or_null<clang::ParmVarDecl>(named_variable(node));
    if (!found && parameter != nullptr && parameter->getFunctionScopeIndex() < arguments.size())
      found = parameter->getFunctionScopeIndex();
  });
  return found;
}

std::optional<InnerArray> ModelCall::array_of(const clang::Expr* expr) const {
  const std::optional<std::size_t> index = origin(expr);
  return index && *index < arrays.size() && expr->getType()->isPointerType() ? arrays[*index] : std::nullopt;
}

Value inline_model(Linker& linker, BodyBuilder& body, FunctionSymbol model, const ModelCall& call) {
  Translator translator(linker, body, model, &call);
  std::vector<Value> values;
  for (const clang::ParmVarDecl* parameter : model.decl->parameters()) {
    const ir::Type type = *scalar_type(*model.unit->context, parameter->getType());
    values.push_back(values.size() < call.arguments.size()
                         ? translator.arithmetic.coerce(call.arguments[values.size()].value, type)
                         : body.any(type));
  }
  translator.activation.return_into(call.result_address);
  translator.activation.bind_parameters(values);
  return translator.activation.run_body();
}

ir::FunctionId add_outside_function(Linker& linker, FunctionSymbol declaration, const Site& use) {
  const FunctionSymbol model =
      declaration.unit->is_model ? declaration : linker.symbols().model_for(declaration.decl);
  const Contract* contract = model ? nullptr : linker.contracts().find(declaration.decl);
  const ir::FunctionId id = linker.builder().add(
      ir::Function{.name = declaration.decl->getName().str(),
                   .position = use.begin,
                   .is_model = model || contract != nullptr,
                   .never_returns = !model && declaration.decl->getMostRecentDecl()->isNoReturn()});
  if (model) linker.defer([&linker, id, model, use] { define_model(linker, id, model, use); });
  if (contract != nullptr)
    linker.defer(
        [&linker, id, declaration, contract] { define_by_contract(linker, id, declaration, *contract); });
  return id;
}

}  // namespace stratify::frontend
