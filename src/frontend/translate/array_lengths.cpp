#include "frontend/translate/array_lengths.h"

#include <fmt/format.h>

#include "frontend/translate/checks.h"
#include "frontend/translate/expressions.h"
#include "frontend/translate/places.h"
#include "frontend/versions/syntax.h"

namespace stratify::frontend {

using ir::Expr;

void ArrayLengths::evaluate(clang::QualType type) {
  // The lengths behind a typedef were evaluated at its declaration.
  while (type->isVariablyModifiedType() && !isa<clang::TypedefType>(type.getTypePtr())) {
    const clang::Type* node = type.getTypePtr();
    if (const auto* array = dyn_cast<clang::ArrayType>(node)) {
      const auto* variable = dyn_cast<clang::VariableArrayType>(array);
      if (const clang::Expr* expr = variable != nullptr ? variable->getSizeExpr() : nullptr) {
        const Value length = body_.hold(expressions().value(expr));
        ir::Check check{
            checks().add(CheckKind::bounds, expr, fmt::format("array length '{}' is positive", text(expr)),
                         fmt::format("array length '{}' may not be positive", text(expr))),
            less(Expr(), length.expr)};
        checks().show(check.shown, expr, length);
        checks().emit(std::move(check));
        saved_[expr] = {length.expr, meet(length.range, {1, std::nullopt})};
      }
      type = array->getElementType();
    } else if (const auto* pointer = dyn_cast<clang::PointerType>(node)) {
      type = pointer->getPointeeType();
    } else if (const auto* decayed = dyn_cast<clang::AdjustedType>(node)) {
      type = decayed->getAdjustedType();
    } else if (const auto* copied = dyn_cast<clang::TypeOfExprType>(node)) {
      // The operand of `typeof` is evaluated when its type is variable.
      if (copied->getUnderlyingExpr()->HasSideEffects(context_))
        places().address(copied->getUnderlyingExpr());
      return;
    } else if (isa<clang::AutoType>(node) || type == type.getSingleStepDesugaredType(context_)) {
      return;
    } else {
      type = type.getSingleStepDesugaredType(context_);
    }
  }
}

Value ArrayLengths::length_of(const clang::ArrayType* array) {
  if (const auto* fixed = dyn_cast<clang::ConstantArrayType>(array))
    return Expr::constant(element_count(fixed));
  if (const auto* variable = dyn_cast<clang::VariableArrayType>(array))
    if (const auto saved = saved_.find(variable->getSizeExpr()); saved != saved_.end()) return saved->second;
  return body_.any(type_of(context_.getSizeType()));
}

Value ArrayLengths::size_of(clang::QualType type) {
  const clang::ArrayType* array = context_.getAsArrayType(type);
  if (array == nullptr || constant_size(context_, type)) return Expr::constant(bytes_of(type));
  const Value length = length_of(array);
  return body_.shallow(compute(ir::Op::multiply, length, size_of(array->getElementType())));
}

}  // namespace stratify::frontend
