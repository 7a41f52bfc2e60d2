#include "frontend/syntax/sections.h"

#include <clang/AST/Attr.h>

#include "frontend/syntax/walk.h"

namespace stratify::frontend {

bool FunctionTable::runs_before_main() const {
  return section.starts_with(".init_array") || section.starts_with(".preinit_array") ||
         section.starts_with(".ctors");
}

bool survives_reset(const clang::VarDecl* variable) {
  const auto* section = variable->getAttr<clang::SectionAttr>();
  const llvm::StringRef name = section != nullptr ? section->getName() : "";
  return variable->hasAttr<clang::LoaderUninitializedAttr>() || name.contains_insensitive("noinit") ||
         name.contains_insensitive("no_init");
}

std::vector<FunctionTable> function_tables(Symbols& symbols) {
  std::vector<FunctionTable> tables;
  const auto consider = [&](const Unit* unit, const clang::VarDecl* variable) {
    if (variable == nullptr || !variable->hasAttr<clang::SectionAttr>()) return;
    FunctionTable table{
        variable->getName().str(), variable->getAttr<clang::SectionAttr>()->getName().str(), {}};
    for_each_node(variable->getInit(), [&](const clang::Stmt* node) {
      const clang::FunctionDecl* function = named_function(node);
      if (function == nullptr) return;
      if (const FunctionSymbol defined = symbols.definition(FunctionSymbol{unit, function}))
        table.functions.push_back(defined);
    });
    if (!table.functions.empty()) tables.push_back(std::move(table));
  };
  for (const std::unique_ptr<Unit>& unit : symbols.units())
    for (const clang::Decl* decl : unit->context->getTranslationUnitDecl()->decls())
      consider(unit.get(), dyn_cast<clang::VarDecl>(decl));
  for (const FunctionSymbol& function : symbols.functions())
    for (const clang::Decl* decl : function.decl->decls())
      consider(function.unit, dyn_cast<clang::VarDecl>(decl));
  return tables;
}

}  // namespace stratify::frontend
