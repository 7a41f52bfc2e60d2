#include "frontend/syntax/symbol.h"

#include <clang/AST/Attr.h>

namespace stratify::frontend {

llvm::StringRef link_name(const clang::NamedDecl* decl) {
  const auto* label = decl->getMostRecentDecl()->getAttr<clang::AsmLabelAttr>();
  return label != nullptr ? label->getLabel() : decl->getName();
}

const clang::NamedDecl* lookup(const Unit& unit, llvm::StringRef name) {
  for (const clang::NamedDecl* decl :
       unit.context->getTranslationUnitDecl()->lookup(&unit.context->Idents.get(name)))
    if (isa<clang::FunctionDecl, clang::VarDecl>(decl)) return decl;
  return nullptr;
}

}  // namespace stratify::frontend
