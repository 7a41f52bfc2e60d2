#include "frontend/translate/sections.h"

#include <clang/AST/ASTContext.h>
#include <clang/AST/Attr.h>
#include <clang/AST/Expr.h>

namespace stratify::frontend {

bool FunctionTable::runs_before_main() const {
  return section.starts_with(".init_array") || section.starts_with(".preinit_array") ||
         section.starts_with(".ctors");
}

std::vector<FunctionTable> function_tables(Symbols& symbols) {
  std::vector<FunctionTable> tables;
  for (const std::unique_ptr<Unit>& unit : symbols.units()) {
    for (const clang::Decl* decl : unit->context->getTranslationUnitDecl()->decls()) {
      const auto* variable = dyn_cast<clang::VarDecl>(decl);
      if (variable == nullptr || !variable->hasInit() || !variable->hasAttr<clang::SectionAttr>()) continue;
      FunctionTable table{
          variable->getName().str(), variable->getAttr<clang::SectionAttr>()->getName().str(), {}};
      for (std::vector<const clang::Stmt*> pending{variable->getInit()}; !pending.empty();) {
        const clang::Stmt* part = pending.back();
        pending.pop_back();
        if (part == nullptr) continue;
        pending.insert(pending.end(), part->child_begin(), part->child_end());
        const auto* use = dyn_cast<clang::DeclRefExpr>(part);
        const auto* function = use == nullptr ? nullptr : dyn_cast<clang::FunctionDecl>(use->getDecl());
        if (function == nullptr) continue;
        if (const FunctionSymbol defined = symbols.definition(FunctionSymbol{unit.get(), function}))
          table.functions.push_back(defined);
      }
      if (!table.functions.empty()) tables.push_back(std::move(table));
    }
  }
  return tables;
}

}  // namespace stratify::frontend
