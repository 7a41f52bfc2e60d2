#include "frontend/library/catalogue.h"

#include <clang/Basic/SourceManager.h>
#include <fmt/format.h>

#include "frontend/parse/parse.h"
#include "frontend/syntax/types.h"

namespace stratify::frontend {
namespace {

constexpr llvm::StringLiteral exit_handler_runner_name = "__run_exit_handlers";

bool has_same_shape(const clang::FunctionDecl* declaration, const clang::FunctionDecl* model) {
  const auto returned_aggregate = [](const clang::FunctionDecl* function) {
    const clang::ASTContext& context = function->getASTContext();
    return is_aggregate(context, function->getReturnType())
               ? constant_size(context, function->getReturnType())
               : std::nullopt;
  };
  const auto* prototype = declaration->getType()->getAs<clang::FunctionProtoType>();
  const bool has_its_parameters =
      prototype == nullptr || prototype->getNumParams() == model->getNumParams() ||
      ((prototype->isVariadic() || model->isVariadic()) && prototype->getNumParams() > 0);
  return has_its_parameters && returned_aggregate(declaration) == returned_aggregate(model);
}

}  // namespace

bool is_from_system(const clang::FunctionDecl* function) {
  return llvm::any_of(function->redecls(), [](const clang::FunctionDecl* declaration) {
    return !declaration->isImplicit() &&
           declaration->getASTContext().getSourceManager().isInSystemHeader(declaration->getLocation());
  });
}

llvm::StringRef ModelCatalogue::listed_name(const clang::FunctionDecl* declaration) const {
  const auto is_listed = [&](llvm::StringRef name) { return text_.exports(name) || table_.has(name); };
  for (llvm::StringRef name : {declaration->getName(), link_name(declaration)}) {
    for (const char* prefix : {"__builtin_", "__isoc99_", "__isoc23_"})
      if (!is_listed(name)) name.consume_front(prefix);
    if (is_listed(name)) return name;
    const bool is_twin = name.consume_back("_unlocked") || name.consume_back("64") || name.consume_back("_P");
    if (is_twin && is_listed(name) && is_from_system(declaration)) return name;
  }
  return {};
}

void ModelCatalogue::note_use(const clang::NamedDecl* declaration) {
  if (!declaration->hasExternalFormalLinkage()) return;
  const auto* function = dyn_cast<clang::FunctionDecl>(declaration);
  if (function != nullptr && !names_.try_emplace(function->getCanonicalDecl()).second) return;
  const llvm::StringRef name = function != nullptr ? listed_name(function) : declaration->getName();
  if (name.empty()) return;
  if (text_.exports(name)) {
    if (used_.insert(name).second) wanted_.push_back(name);
    if (function != nullptr) names_[function->getCanonicalDecl()] = name;
    return;
  }
  if (function == nullptr ||
      !(table_.is_reserved(name) || function->getBuiltinID() != 0 || is_from_system(function)))
    return;
  if (std::optional<std::string> code = table_.model(name, function->getMostRecentDecl())) {
    used_.insert(name);
    names_[function->getCanonicalDecl()] =
        written_.try_emplace(std::move(*code), fmt::format("{}_{}", name.str(), written_.size()))
            .first->second;
  }
}

void ModelCatalogue::parse() {
  const auto parse_with = [&](const std::map<std::string, std::string>& written) {
    std::string code;
    for (const auto& [text, name] : written) code += std::string(text).replace(text.find('@'), 1, name);
    return parse_models(
        user_, text_.assemble(wanted_, code, [&](llvm::StringRef name) { return used_.contains(name); }));
  };
  if (exit_handlers_may_exist()) wanted_.push_back(exit_handler_runner_name);
  try {
    models_ = parse_with(written_);
  } catch (const std::logic_error&) {
    // A header gives some function a type that its line does not suit. That function has no model.
    std::erase_if(written_, [&](const auto& entry) {
      try {
        return !parse_with({entry});
      } catch (const std::logic_error&) {
        return true;
      }
    });
    models_ = parse_with(written_);
  }
}

const clang::NamedDecl* ModelCatalogue::find(llvm::StringRef name) {
  if (!models_) parse();
  return lookup(*models_, name);
}

FunctionSymbol ModelCatalogue::function_for(const clang::FunctionDecl* declaration) {
  const std::string name = names_.lookup(declaration->getCanonicalDecl());
  const auto* model = name.empty() ? nullptr : dyn_cast_or_null<clang::FunctionDecl>(find(name));
  if (model == nullptr || !model->hasBody(model) || !has_same_shape(declaration, model)) return {};
  return {models_.get(), model};
}

VariableSymbol ModelCatalogue::variable(llvm::StringRef name) {
  const bool is_parsed = text_.exports(name) && (models_ || used_.contains(name));
  const auto* model = is_parsed ? dyn_cast_or_null<clang::VarDecl>(find(name)) : nullptr;
  return model != nullptr ? VariableSymbol{models_.get(), model} : VariableSymbol{};
}

// A stream that is given a buffer is flushed at the exit.
bool ModelCatalogue::exit_handlers_may_exist() const {
  return llvm::any_of(std::array{"atexit", "setbuf", "setvbuf", "setbuffer"},
                      [&](const char* name) { return used_.contains(name); });
}

FunctionSymbol ModelCatalogue::exit_handler_runner() {
  if (!exit_handlers_may_exist()) return {};
  const auto* model = cast<clang::FunctionDecl>(find(exit_handler_runner_name));
  return {models_.get(), model};
}

}  // namespace stratify::frontend
