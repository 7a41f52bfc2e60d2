#include "frontend/syntax/symbols.h"

#include <clang/AST/Attr.h>
#include <fmt/format.h>

#include "frontend/syntax/library_names.h"
#include "frontend/syntax/types.h"
#include "frontend/syntax/walk.h"

namespace stratify::frontend {
namespace {

/// Of two definitions of one name, the stronger is used.
enum class Strength { declared, inline_only, weak, tentative, strong };

constexpr int max_alias_chain = 16;

Strength strength(const clang::FunctionDecl* function) {
  if (function->isWeak()) return Strength::weak;
  return is_exported(function) ? Strength::strong : Strength::inline_only;
}

Strength strength(const clang::VarDecl* variable) {
  if (variable->isThisDeclarationADefinition() == clang::VarDecl::DeclarationOnly) return Strength::declared;
  if (variable->isWeak()) return Strength::weak;
  return variable->hasInit() ? Strength::strong : Strength::tentative;
}

template <typename Decl>
InputError defined_twice(Symbol<Decl> first, Symbol<Decl> second) {
  const std::string here = second.unit->file_and_line(second.decl->getLocation());
  const std::string there = first.unit->file_and_line(first.decl->getLocation());
  const std::string remedy =
      here == there
          ? fmt::format("'{}' and '{}' both include it; make it static, or define it in one file",
                        first.unit->path, second.unit->path)
          : fmt::format("the files must make one program, so leave out '{}' or '{}', or check each by itself",
                        first.unit->path, second.unit->path);
  return InputError(fmt::format("{}: '{}' is already defined at {}; {}", here, second.decl->getName().str(),
                                there, remedy));
}

template <typename Decl>
Symbol<Decl> follow_aliases(Symbol<Decl> symbol, const llvm::StringMap<Symbol<Decl>>& exported) {
  for (int step = 0; step < max_alias_chain; ++step) {
    const auto* alias = symbol.decl->getMostRecentDecl()->template getAttr<clang::AliasAttr>();
    if (alias == nullptr) break;
    Symbol<Decl> target = exported.lookup(alias->getAliasee());
    // A weak reference names a symbol of any file. An alias names a definition of its own file, even a weak
    // one.
    for (const clang::Decl* decl : symbol.unit->context->getTranslationUnitDecl()->decls()) {
      const auto* local = dyn_cast<Decl>(decl);
      if (local == nullptr || link_name(local) != alias->getAliasee()) continue;
      if (!target || !local->isExternallyVisible() || !symbol.decl->template hasAttr<clang::WeakRefAttr>())
        target = {symbol.unit, local};
      break;
    }
    if (!target) break;
    symbol = target;
  }
  return symbol;
}

const clang::VarDecl* best_declaration(const clang::VarDecl* variable) {
  if (const clang::VarDecl* definition = variable->getDefinition()) return definition;
  for (const clang::VarDecl* other : variable->getMostRecentDecl()->redecls())
    if (other->isThisDeclarationADefinition() == clang::VarDecl::TentativeDefinition) return other;
  return variable->getMostRecentDecl();
}

std::uint64_t size_of(VariableSymbol variable) {
  return constant_size(*variable.unit->context, variable.decl->getType()).value_or(0);
}

/// Whether two definitions are one, or are one text of a header that two units read alike.
bool is_same_code(FunctionSymbol a, FunctionSymbol b) {
  const auto printed = [](FunctionSymbol function) {
    std::string text;
    llvm::raw_string_ostream stream(text);
    function.decl->print(stream);
    return text.substr(std::min(text.find('{'), text.size()));
  };
  return a.decl == b.decl ||
         (a.decl->isInlined() && b.decl->isInlined() &&
          a.unit->position(a.decl->getLocation()).line == b.unit->position(b.decl->getLocation()).line &&
          printed(a) == printed(b));
}

}  // namespace

bool is_exported(const clang::FunctionDecl* definition) {
  if (!definition->isExternallyVisible()) return false;
  return !definition->isInlined() || !definition->doesThisDeclarationHaveABody() ||
         definition->isInlineDefinitionExternallyVisible();
}

Symbols::Symbols(std::vector<std::unique_ptr<Unit>> units)
    : units_(std::move(units)), models_(*units_.front()) {
  for (const std::unique_ptr<Unit>& unit : units_) {
    for (const clang::Decl* decl : unit->context->getTranslationUnitDecl()->decls()) {
      if (const auto* function = dyn_cast<clang::FunctionDecl>(decl)) add({unit.get(), function});
      if (const auto* variable = dyn_cast<clang::VarDecl>(decl)) add({unit.get(), variable});
    }
  }
}

// Uses are read from the code, since a function may be declared inside a block, or not at all.
void Symbols::read_code(const Unit& unit, const clang::Stmt* code) {
  enforce_depth_limits(unit, code);
  llvm::DenseSet<const clang::Stmt*> called;
  for_each_node(code, [&](const clang::Stmt* node) {
    for_each_variable(node, [&](const clang::VarDecl* variable) {
      if (const auto* cleanup = variable->getAttr<clang::CleanupAttr>())
        models_.note_use(cleanup->getFunctionDecl());
    });
    if (const auto* call = dyn_cast<clang::CallExpr>(node)) {
      called.insert(call->getCallee()->IgnoreParenImpCasts());
    } else if (const clang::FunctionDecl* function = named_function(node)) {
      if (!called.contains(node)) addressed_functions_.insert(link_name(function));
      models_.note_use(function);
      used_functions_.insert(function->getName());
      used_functions_.insert(link_name(function));
    } else if (const clang::VarDecl* variable = named_variable(node);
               variable != nullptr && variable->hasExternalFormalLinkage()) {
      models_.note_use(variable);
      used_variables_.try_emplace(link_name(variable), VariableSymbol{&unit, variable});
    }
  });
}

void Symbols::add(FunctionSymbol function) {
  if (function.decl->doesThisDeclarationHaveABody()) {
    read_code(*function.unit, function.decl->getBody());
    functions_.push_back(function);
  } else if (!function.decl->hasAttr<clang::AliasAttr>()) {
    return;
  }
  if (!function.decl->isExternallyVisible()) return;
  if (strength(function.decl) == Strength::weak)
    weak_functions_[link_name(function.decl)].push_back(function);
  FunctionSymbol& known = exported_functions_[link_name(function.decl)];
  if (known && known.unit != function.unit && strength(known.decl) == Strength::strong &&
      strength(function.decl) == Strength::strong)
    throw defined_twice(known, function);
  if (!known || strength(known.decl) < strength(function.decl)) known = function;
}

void Symbols::add(VariableSymbol variable) {
  read_code(*variable.unit, variable.decl->getInit());
  if (!variable.decl->isExternallyVisible()) return;
  variable.decl = best_declaration(variable.decl);
  VariableSymbol& known = exported_variables_[link_name(variable.decl)];
  if (known && known.unit != variable.unit && strength(known.decl) == Strength::strong &&
      strength(variable.decl) == Strength::strong)
    throw defined_twice(known, variable);
  // A linker takes the largest of several tentative definitions, but the first of several weak ones.
  const auto rank = [](VariableSymbol symbol) {
    return std::pair(strength(symbol.decl), strength(symbol.decl) == Strength::weak ? 0 : size_of(symbol));
  };
  if (!known || rank(known) < rank(variable)) known = variable;
}

FunctionSymbol Symbols::definition(FunctionSymbol declaration) {
  if (declaration.decl->isMultiVersion() && declaration.decl->doesThisDeclarationHaveABody())
    return declaration;
  FunctionSymbol found = declaration;
  if (!declaration.unit->is_model && declaration.decl->isExternallyVisible()) {
    const FunctionSymbol exported = exported_functions_.lookup(link_name(declaration.decl));
    if (exported && (strength(exported.decl) > Strength::inline_only || !declaration.decl->hasBody()))
      found = exported;
  }
  found = follow_aliases(found, exported_functions_);
  if (found.unit->is_model || !found.decl->hasBody(found.decl)) return {};
  // A model says more than the inline copy of a library function in a system header.
  const bool is_library_copy = found.decl->isExternallyVisible() && !is_exported(found.decl) &&
                               found.unit->is_in_system_header(found.decl);
  return is_library_copy && models_.function_for(found.decl) ? FunctionSymbol{} : found;
}

VariableSymbol Symbols::definition(VariableSymbol declaration) {
  VariableSymbol found{declaration.unit, best_declaration(declaration.decl)};
  if (declaration.decl->hasExternalFormalLinkage())
    found = exported_variables_.try_emplace(link_name(found.decl), found).first->second;
  found = follow_aliases(found, exported_variables_);
  found.decl = best_declaration(found.decl);
  if (strength(found.decl) != Strength::declared) return found;
  const VariableSymbol modelled = models_.variable(found.decl->getName());
  return modelled ? modelled : found;
}

FunctionSymbol Symbols::model_for(const clang::FunctionDecl* declaration) {
  const FunctionSymbol model = models_.function_for(declaration);
  return model && (is_declared_as_library(declaration) || takes_same_kinds(declaration, model.decl))
             ? model
             : FunctionSymbol{};
}

bool Symbols::may_be_namesake(const clang::FunctionDecl* declaration) {
  return !is_declared_as_library(declaration) && !is_reserved_for_library(declaration->getName()) &&
         model_for(declaration);
}

std::vector<FunctionSymbol> Symbols::definitions(FunctionSymbol declaration) {
  const FunctionSymbol linked = definition(declaration);
  if (!linked) return {};
  std::vector<FunctionSymbol> all{linked};
  const auto add_other = [&](FunctionSymbol other) {
    if (other.decl->hasBody(other.decl) &&
        llvm::none_of(all, [&](FunctionSymbol known) { return is_same_code(known, other); }))
      all.push_back(other);
  };
  if (linked.decl->isMultiVersion())
    linked.unit->context->forEachMultiversionedFunctionVersion(
        linked.decl, [&](const clang::FunctionDecl* version) { add_other({linked.unit, version}); });
  if (const FunctionSymbol exported = exported_functions_.lookup(link_name(declaration.decl));
      exported && declaration.decl->isExternallyVisible() && strength(exported.decl) == Strength::weak)
    for (const FunctionSymbol& other : weak_functions_[link_name(declaration.decl)])
      add_other(follow_aliases(other, exported_functions_));
  if (const clang::FunctionDecl* own = declaration.decl->getDefinition();
      own != nullptr && strength(own) == Strength::inline_only && own->isExternallyVisible() &&
      !declaration.unit->is_in_system_header(own))
    add_other({declaration.unit, own});
  return all;
}

FunctionSymbol Symbols::function_named(llvm::StringRef name) {
  const FunctionSymbol exported = exported_functions_.lookup(name);
  return exported ? definition(exported) : exported;
}

bool Symbols::is_defined_as_variable(const clang::FunctionDecl* declaration) const {
  const VariableSymbol variable = exported_variables_.lookup(link_name(declaration));
  return variable && strength(variable.decl) != Strength::declared;
}

bool Symbols::may_be_linkers(VariableSymbol declaration) {
  if (declaration.decl->hasLocalStorage() || strength(definition(declaration).decl) != Strength::declared)
    return false;
  const clang::QualType type = declaration.decl->getType();
  const llvm::StringRef name = link_name(declaration.decl);
  return !type->isConstantArrayType() &&
         (type->isIncompleteType() || name.starts_with("_") || name.contains("$$") ||
          llvm::is_contained({"end", "etext", "edata"}, name));
}

bool Symbols::may_be_absent(const Unit& unit, const clang::ValueDecl* declaration) {
  if (!declaration->isWeak()) return false;
  if (const auto* function = dyn_cast<clang::FunctionDecl>(declaration))
    return !definition(FunctionSymbol{&unit, function}) && !model_for(function);
  return strength(definition(VariableSymbol{&unit, cast<clang::VarDecl>(declaration)}).decl) ==
         Strength::declared;
}

std::vector<VariableSymbol> Symbols::undefined_variables() {
  std::vector<VariableSymbol> undefined;
  for (const auto& [name, variable] : used_variables_)
    if (strength(definition(variable).decl) == Strength::declared) undefined.push_back(variable);
  return undefined;
}

}  // namespace stratify::frontend
