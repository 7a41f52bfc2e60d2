#include "frontend/syntax/symbol.h"

#include <clang/AST/Attr.h>

#include "frontend/syntax/types.h"

namespace stratify::frontend {

llvm::StringRef link_name(const clang::NamedDecl* decl) {
  const auto* label = decl->getMostRecentDecl()->getAttr<clang::AsmLabelAttr>();
  if (label != nullptr) return label->getLabel();
  if (!decl->hasAttr<clang::OverloadableAttr>()) return decl->getName();
  return decl->getASTContext()
      .Idents.get(decl->getName().str() + type_key(cast<clang::ValueDecl>(decl)->getType()))
      .getName();
}

const clang::NamedDecl* lookup(const Unit& unit, llvm::StringRef name) {
  for (const clang::NamedDecl* decl :
       unit.context->getTranslationUnitDecl()->lookup(&unit.context->Idents.get(name)))
    if (isa<clang::FunctionDecl, clang::VarDecl>(decl)) return decl;
  return nullptr;
}

}  // namespace stratify::frontend
