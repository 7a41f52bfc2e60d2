#include "frontend/syntax/origins.h"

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

}  // namespace stratify::frontend
