#include "frontend/syntax/screen.h"

#include <clang/AST/Attr.h>
#include <clang/Basic/SourceManager.h>
#include <fmt/format.h>
#include <llvm/ADT/DenseSet.h>

#include "frontend/syntax/forms.h"
#include "frontend/syntax/types.h"
#include "frontend/syntax/walk.h"

namespace stratify::frontend {
namespace {

const char* enumerator_name(clang::attr::Kind kind) {
  static constexpr const char* names[] = {
#define ATTR(name) #name,
#include <clang/Basic/AttrList.inc>
  };
  return names[kind];
}

const char* enumerator_name(clang::BuiltinType::Kind kind) {
  switch (kind) {
#define BUILTIN_TYPE(name, singleton) \
  case clang::BuiltinType::name:      \
    return #name;
#include <clang/AST/BuiltinTypes.def>

#include "frontend/versions/syntax.h"
    default:
      return "a type of one target or language";
  }
}

/// What newer dialects of C say with a kind of node that is otherwise understood.
const char* unsupported_variant(const clang::Stmt* node) {
  if (names_its_loop(node)) return "a jump that names its loop";
  const auto* trait = dyn_cast<clang::UnaryExprOrTypeTraitExpr>(node);
  if (trait != nullptr && trait->getTypeOfArgument()->isVariableArrayType() &&
      !llvm::is_contained({clang::UETT_SizeOf, clang::UETT_AlignOf, clang::UETT_PreferredAlignOf},
                          trait->getKind()))
    return "this operator on a variable-length array";
  return nullptr;
}

class Screen {
 public:
  explicit Screen(const Unit& unit) : unit_(unit) {}

  void look_at(const clang::Decl* decl, clang::SourceRange use) {
    if (!seen_.insert(decl).second) return;
    if (!is_supported(Family::declaration, decl->getDeclKindName()))
      report(use, fmt::format("a declaration of kind {}", decl->getDeclKindName()));
    for (const clang::Attr* attribute : decl->getMostRecentDecl()->attrs()) look_at(attribute, use);
    if (const auto* value = dyn_cast<clang::ValueDecl>(decl)) look_at(value->getType(), use);
  }

  void look_at(const clang::Stmt* node) {
    const clang::SourceRange use = node->getSourceRange();
    if (!is_supported(Family::statement, node->getStmtClassName()))
      report(use, fmt::format("a construct of kind {}", node->getStmtClassName()));
    if (const char* form = unsupported_variant(node)) report(use, form);
    if (const auto* expr = dyn_cast<clang::Expr>(node)) look_at(expr->getType(), use);
    if (const auto* cast = dyn_cast<clang::CastExpr>(node)) {
      if (!is_supported(Family::cast, cast->getCastKindName()))
        report(use, fmt::format("a conversion of kind {}", cast->getCastKindName()));
    } else if (const auto* name = dyn_cast<clang::DeclRefExpr>(node)) {
      look_at(name->getDecl(), use);
      const clang::FunctionDecl* function = named_function(name);
      if (function != nullptr && function->isMultiVersion() && !called_.contains(name))
        report(use,
               fmt::format("the address of '{}', which has several versions,", function->getName().str()));
    } else if (const auto* call = dyn_cast<clang::CallExpr>(node)) {
      called_.insert(call->getCallee()->IgnoreParenImpCasts());
    } else if (const auto* member = dyn_cast<clang::MemberExpr>(node)) {
      look_at(member->getMemberDecl(), use);
    } else if (const auto* declarations = dyn_cast<clang::DeclStmt>(node)) {
      for (const clang::Decl* decl : declarations->decls()) look_at(decl, use);
    } else if (const auto* attributed = dyn_cast<clang::AttributedStmt>(node)) {
      for (const clang::Attr* attribute : attributed->getAttrs()) look_at(attribute, use);
    }
  }

  void report(clang::SourceRange use, std::string form) {
    found_.push_back({unit_.site(use), std::move(form)});
  }
  std::vector<Unsupported> take() && { return std::move(found_); }

 private:
  void look_at(const clang::Attr* attribute, clang::SourceRange use) {
    if (!is_supported(Family::attribute, enumerator_name(attribute->getKind())))
      report(use, fmt::format("the attribute '{}'", attribute->getSpelling()));
  }

  void look_at(clang::QualType type, clang::SourceRange use) {
    if (type.isNull() || !seen_.insert(type.getTypePtr()).second) return;
    const clang::Type* node = type.getTypePtr();
    const auto* builtin = dyn_cast<clang::BuiltinType>(node);
    const auto* attributed = dyn_cast<clang::AttributedType>(node);
    if (!is_supported(Family::type, node->getTypeClassName()) ||
        (builtin != nullptr && !is_supported(Family::builtin_type, enumerator_name(builtin->getKind()))) ||
        (attributed != nullptr &&
         !is_supported(Family::attribute, enumerator_name(attributed->getAttrKind()))))
      report(use, fmt::format("the type '{}'", type.getAsString()));
    if (const auto* alias = dyn_cast<clang::TypedefType>(node)) look_at(alias->getDecl(), use);
    if (const auto* tag = dyn_cast<clang::TagType>(node)) look_at(tag->getDecl(), use);
    look_at(type.getSingleStepDesugaredType(*unit_.context), use);
    look_at(type->getPointeeType(), use);
    look_at(element_type(*unit_.context, type), use);
  }

  const Unit& unit_;
  llvm::DenseSet<const void*> seen_;  ///< Declarations and types, which are reported at their first use.
  llvm::DenseSet<const clang::Expr*> called_;
  std::vector<Unsupported> found_;
};

}  // namespace

std::vector<Unsupported> find_unsupported(FunctionSymbol function) {
  Screen screen(*function.unit);
  screen.look_at(function.decl, function.decl->getLocation());
  for (const clang::ParmVarDecl* parameter : function.decl->parameters())
    screen.look_at(parameter, parameter->getLocation());
  for_each_node(function.decl->getBody(), [&](const clang::Stmt* node) { screen.look_at(node); });
  return std::move(screen).take();
}

std::vector<Unsupported> find_unsupported(const Unit& unit) {
  Screen screen(unit);
  for (const clang::Decl* decl : unit.context->getTranslationUnitDecl()->decls()) {
    const auto* variable = dyn_cast<clang::VarDecl>(decl);
    if (variable == nullptr || !variable->hasInit()) continue;
    screen.look_at(variable, variable->getLocation());
    for_each_node(variable->getInit(), [&](const clang::Stmt* node) {
      if (const auto* name = dyn_cast<clang::DeclRefExpr>(node)) screen.look_at(name);
    });
  }
  // A library's headers may use what only its own compiler knows, for warnings and speed.
  for (const Dropped& dropped : unit.dropped)
    if (unit.context->getSourceManager().isInSystemHeader(dropped.location)
            ? treatment_of(Family::dropped, dropped.name) == Treatment::unsupported
            : !is_supported(Family::dropped, dropped.name))
      screen.report(
          dropped.location,
          fmt::format("{}'{}'", dropped.name.starts_with('#') ? "" : "the attribute ", dropped.name));
  return std::move(screen).take();
}

}  // namespace stratify::frontend
