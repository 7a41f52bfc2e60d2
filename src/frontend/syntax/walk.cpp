#include "frontend/syntax/walk.h"

#include <clang/AST/Attr.h>
#include <fmt/format.h>

#include "frontend/limits.h"
#include "frontend/versions/syntax.h"

namespace stratify::frontend {

using clang::Stmt;
using clang::VarDecl;

void enforce_depth_limits(const Unit& unit, const Stmt* code) {
  struct Pending {
    const Stmt* node;
    unsigned depth;
    unsigned loops;
  };
  std::vector<Pending> pending{{code, 1, 0}};
  while (!pending.empty()) {
    auto [node, depth, loops] = pending.back();
    pending.pop_back();
    if (node == nullptr) continue;
    if (isa<clang::ForStmt, clang::WhileStmt, clang::DoStmt>(node)) ++loops;
    if (depth > limits::syntax_depth || loops > limits::loop_depth) {
      const std::string place = unit.file_and_line(node->getBeginLoc());
      throw InputError(
          loops > limits::loop_depth
              ? fmt::format("{}: loops are nested deeper than the limit of {}", place, limits::loop_depth)
              : fmt::format("{}: {}", place, limits::too_deep()));
    }
    for (const Stmt* child : node->children()) pending.push_back({child, depth + 1, loops});
  }
}

void for_each_node(const Stmt* code, llvm::function_ref<void(const Stmt*)> visit) {
  if (code == nullptr) return;
  visit(code);
  for (const Stmt* child : code->children()) for_each_node(child, visit);
}

const VarDecl* named_variable(const Stmt* node) {
  const auto* reference = dyn_cast<clang::DeclRefExpr>(node);
  return reference != nullptr ? dyn_cast<VarDecl>(reference->getDecl()) : nullptr;
}

void for_each_variable(const Stmt* node, llvm::function_ref<void(const VarDecl*)> visit) {
  if (const auto* declarations = dyn_cast_or_null<clang::DeclStmt>(node))
    for (const clang::Decl* decl : declarations->decls())
      if (const auto* variable = dyn_cast<VarDecl>(decl)) visit(variable);
}

const clang::FunctionDecl* named_function(const Stmt* node) {
  const auto* reference = dyn_cast<clang::DeclRefExpr>(node);
  return reference != nullptr ? dyn_cast<clang::FunctionDecl>(reference->getDecl()) : nullptr;
}

const clang::Expr* assigned_lvalue(const Stmt* node) {
  if (const auto* binary = dyn_cast<clang::BinaryOperator>(node);
      binary != nullptr && binary->isAssignmentOp())
    return binary->getLHS();
  const auto* unary = dyn_cast<clang::UnaryOperator>(node);
  return unary != nullptr && unary->isIncrementDecrementOp() ? unary->getSubExpr() : nullptr;
}

const clang::Expr* decayed_array(const clang::Expr* pointer) {
  const auto* cast = dyn_cast<clang::ImplicitCastExpr>(pointer->IgnoreParens());
  return cast != nullptr && cast->getCastKind() == clang::CK_ArrayToPointerDecay ? cast->getSubExpr()
                                                                                 : nullptr;
}

const VarDecl* root_variable(const clang::Expr* lvalue) {
  while (lvalue != nullptr) {
    lvalue = lvalue->IgnoreParenLValueCasts();
    const auto* unary = dyn_cast<clang::UnaryOperator>(lvalue);
    if (const auto* member = dyn_cast<clang::MemberExpr>(lvalue)) {
      lvalue = member->isArrow() ? nullptr : member->getBase();
    } else if (const auto* subscript = dyn_cast<clang::ArraySubscriptExpr>(lvalue)) {
      const clang::Expr* base = subscript->getBase();
      lvalue = base->getType()->isVectorType() ? base : decayed_array(base);
    } else if (unary != nullptr &&
               (unary->getOpcode() == clang::UO_Real || unary->getOpcode() == clang::UO_Imag)) {
      lvalue = unary->getSubExpr();
    } else {
      return named_variable(lvalue);
    }
  }
  return nullptr;
}

bool has_own_dimension(const clang::ASTContext& context, const clang::Expr* array) {
  const clang::ArrayType* type = context.getAsArrayType(array->getType());
  if (isa<clang::IncompleteArrayType>(type)) return false;
  const auto* fixed = dyn_cast<clang::ConstantArrayType>(type);
  const auto* member = dyn_cast<clang::MemberExpr>(array->IgnoreParens());
  if (fixed == nullptr || element_count(fixed) > 1) return true;
  if (member == nullptr) return element_count(fixed) == 1;
  const auto* field = cast<clang::FieldDecl>(member->getMemberDecl());
  const auto count = static_cast<unsigned>(llvm::range_size(field->getParent()->fields()));
  return element_count(fixed) == 1 && !field->getParent()->isUnion() && field->getFieldIndex() + 1 < count;
}

const clang::Expr* without_transparent_union(const clang::Expr* argument) {
  const auto* literal = dyn_cast<clang::CompoundLiteralExpr>(argument->IgnoreImpCasts());
  const bool is_implicit = literal != nullptr && literal->getLParenLoc().isInvalid();
  const auto* list = is_implicit ? dyn_cast<clang::InitListExpr>(literal->getInitializer()) : nullptr;
  return list != nullptr && list->getNumInits() == 1 ? list->getInit(0) : argument;
}

llvm::StringRef callee_name(const clang::Stmt* statement) {
  const auto* call = dyn_cast_or_null<clang::CallExpr>(statement);
  return call != nullptr && call->getDirectCallee() != nullptr ? call->getDirectCallee()->getName() : "";
}

bool is_logical(const clang::Expr* expr) {
  bool logical = true;
  for_each_node(expr, [&](const clang::Stmt* node) {
    logical = logical && !isa<clang::CallExpr, clang::StmtExpr, clang::VAArgExpr, clang::AtomicExpr>(node) &&
              assigned_lvalue(node) == nullptr;
  });
  return logical;
}

}  // namespace stratify::frontend
