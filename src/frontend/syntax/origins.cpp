#include "frontend/syntax/origins.h"

#include <clang/AST/ASTContext.h>
#include <clang/Basic/SourceManager.h>

namespace stratify::frontend {
namespace {

const clang::VarDecl* base_of_lvalue(const clang::Expr* lvalue) {
  lvalue = lvalue->IgnoreParens();
  if (const auto* subscript = dyn_cast<clang::ArraySubscriptExpr>(lvalue))
    return base_variable(subscript->getBase());
  if (const auto* member = dyn_cast<clang::MemberExpr>(lvalue))
    return member->isArrow() ? base_variable(member->getBase()) : base_of_lvalue(member->getBase());
  if (const auto* unary = dyn_cast<clang::UnaryOperator>(lvalue))
    return unary->getOpcode() == clang::UO_Deref ? base_variable(unary->getSubExpr()) : nullptr;
  const clang::VarDecl* variable = named_variable(lvalue);
  return variable != nullptr && !variable->getType()->isPointerType() ? variable : nullptr;
}

}  // namespace

const clang::VarDecl* base_variable(const clang::Expr* pointer) {
  pointer = pointer->IgnoreParens();
  if (!pointer->getType()->isPointerType()) return nullptr;
  if (const clang::Expr* array = decayed_array(pointer)) return base_of_lvalue(array);
  if (const auto* cast = dyn_cast<clang::CastExpr>(pointer)) return base_variable(cast->getSubExpr());
  if (const auto* unary = dyn_cast<clang::UnaryOperator>(pointer)) {
    if (unary->getOpcode() == clang::UO_AddrOf) return base_of_lvalue(unary->getSubExpr());
    return unary->isIncrementDecrementOp() ? base_variable(unary->getSubExpr()) : nullptr;
  }
  const auto* binary = dyn_cast<clang::BinaryOperator>(pointer);
  if (binary == nullptr) return named_variable(pointer);
  if (binary->isCompoundAssignmentOp()) return base_variable(binary->getLHS());
  if (!binary->isAdditiveOp()) return base_variable(binary->getRHS());
  return base_variable(binary->getLHS()->getType()->isPointerType() ? binary->getLHS() : binary->getRHS());
}

Origins::Origins(const clang::FunctionDecl* function, const BodyFacts& facts) : facts_(facts) {
  for (const clang::ParmVarDecl* parameter : function->parameters())
    sources_[parameter].variables.push_back(nullptr);
  bool may_jump_back = false;
  for_each_node(function->getBody(), [&](const clang::Stmt* node) {
    const auto* jump = dyn_cast<clang::GotoStmt>(node);
    may_jump_back =
        may_jump_back || isa<clang::AddrLabelExpr>(node) || callee_name(node).contains("setjmp") ||
        (jump != nullptr && !function->getASTContext().getSourceManager().isBeforeInTranslationUnit(
                                jump->getGotoLoc(), jump->getLabel()->getLocation()));
  });
  read(function->getBody(), may_jump_back);
}

void Origins::read(const clang::Stmt* node, bool is_repeated) {
  if (node == nullptr) return;
  const auto assign = [&](const clang::VarDecl* variable, const clang::Expr* value, bool is_reassigned) {
    if (variable == nullptr || !variable->getType()->isPointerType()) return;
    const clang::VarDecl* source = value != nullptr ? base_variable(value) : nullptr;
    if (source == variable) return;
    sources_[variable].variables.push_back(source);
    sources_[variable].is_reassigned |= is_reassigned;
  };
  for_each_variable(node, [&](const clang::VarDecl* variable) {
    if (variable->hasInit()) assign(variable, variable->getInit(), false);
  });
  if (const auto* binary = dyn_cast<clang::BinaryOperator>(node);
      binary != nullptr && binary->getOpcode() == clang::BO_Assign)
    assign(named_variable(binary->getLHS()->IgnoreParens()), binary->getRHS(), is_repeated);
  if (const auto* assembly = dyn_cast<clang::AsmStmt>(node))
    for (const clang::Expr* output : assembly->outputs()) assign(root_variable(output), nullptr, true);
  const auto* counted = dyn_cast<clang::ForStmt>(node);
  const bool is_loop = isa<clang::ForStmt, clang::WhileStmt, clang::DoStmt>(node);
  for (const clang::Stmt* child : node->children())
    read(child, is_repeated || (is_loop && (counted == nullptr || child != counted->getInit())));
}

const clang::VarDecl* Origins::of(const clang::Expr* pointer) const {
  const clang::VarDecl* variable = base_variable(pointer);
  if (variable == nullptr) return nullptr;
  const bool may_change = variable->getType()->isPointerType() &&
                          (!variable->hasLocalStorage() || facts_.is_in_memory(variable) ||
                           variable->getType().isVolatileQualified());
  return may_change ? nullptr : root_of(variable);
}

const clang::VarDecl* Origins::root_of(const clang::VarDecl* variable) const {
  // The first entry ends a cycle of assignments.
  if (const auto [known, is_new] = roots_.try_emplace(variable, variable); !is_new) return known->second;
  const clang::VarDecl* common = nullptr;
  for (const clang::VarDecl* source : sources_.lookup(variable).variables) {
    if (source == nullptr || (source->getType()->isPointerType() && facts_.is_in_memory(source)))
      return variable;
    const clang::VarDecl* root = root_of(source);
    if (!is_steady(root, variable) || (common != nullptr && common != root)) return variable;
    common = root;
  }
  return roots_[variable] = common != nullptr ? common : variable;
}

bool Origins::is_steady(const clang::VarDecl* variable, const clang::VarDecl* dependent) const {
  const bool is_pointer = variable->getType()->isPointerType();
  if (!variable->hasLocalStorage()) return !is_pointer;
  const bool outlives = variable->getASTContext().getSourceManager().isBeforeInTranslationUnit(
      variable->getLocation(), dependent->getLocation());
  if (!is_pointer) return outlives;
  const Sources sources = sources_.lookup(variable);
  return sources.variables.size() == 1 && !sources.is_reassigned && (outlives || !variable->hasInit()) &&
         !variable->getType().isVolatileQualified();
}

}  // namespace stratify::frontend
