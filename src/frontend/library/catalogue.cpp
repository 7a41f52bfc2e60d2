#include "frontend/library/catalogue.h"

#include "frontend/parse/parse.h"
#include "frontend/syntax/types.h"

namespace stratify::frontend {

FunctionSymbol ModelCatalogue::function(llvm::StringRef name) {
  const auto* model = dyn_cast_or_null<clang::FunctionDecl>(find(name));
  if (model == nullptr || !model->isExternallyVisible() || !model->hasBody(model)) return {};
  return {models_.get(), model};
}

FunctionSymbol ModelCatalogue::function_for(const clang::FunctionDecl* declaration) {
  llvm::StringRef name = declaration->getName();
  FunctionSymbol found = function(name);
  if (!found) found = function(name.consume_front("__builtin_") ? name : link_name(declaration));
  if (!found) return {};
  const auto returned_aggregate = [](const clang::FunctionDecl* function) {
    const clang::ASTContext& context = function->getASTContext();
    return is_aggregate(context, function->getReturnType())
               ? constant_size(context, function->getReturnType())
               : std::nullopt;
  };
  const auto* prototype = declaration->getType()->getAs<clang::FunctionProtoType>();
  const bool has_its_parameters =
      prototype == nullptr || prototype->getNumParams() == found.decl->getNumParams() ||
      ((prototype->isVariadic() || found.decl->isVariadic()) && prototype->getNumParams() > 0);
  return has_its_parameters && returned_aggregate(declaration) == returned_aggregate(found.decl)
             ? found
             : FunctionSymbol{};
}

const clang::NamedDecl* ModelCatalogue::find(llvm::StringRef name) {
  if (!models_ && !models_mention(name)) return nullptr;
  if (!models_) models_ = parse_models(user_);
  return lookup(*models_, name);
}

VariableSymbol ModelCatalogue::variable(llvm::StringRef name) {
  const auto* model = dyn_cast_or_null<clang::VarDecl>(find(name));
  return model != nullptr && model->isExternallyVisible() ? VariableSymbol{models_.get(), model}
                                                          : VariableSymbol{};
}

}  // namespace stratify::frontend
