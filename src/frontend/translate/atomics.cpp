#include "frontend/translate/atomics.h"

#include "frontend/translate/accesses.h"
#include "frontend/translate/expressions.h"
#include "frontend/translate/order.h"
#include "frontend/translate/places.h"

namespace stratify::frontend {

using ir::Expr;

Value Atomics::evaluate(const clang::AtomicExpr* expr) {
  const llvm::StringRef name = expr->getOpAsString();
  AtomicUse use = AtomicUse::update;
  if (name.contains("_load")) use = AtomicUse::load;
  if (name.contains("_store") || name.ends_with("_init")) use = AtomicUse::store;
  const clang::Expr* output = nullptr;
  if (name == "__atomic_load" || name == "__scoped_atomic_load") output = expr->getVal1();
  if (name == "__atomic_exchange" || name == "__scoped_atomic_exchange") output = expr->getVal2();
  return operate(expr, {expr->getSubExprs(), expr->getNumSubExprs()}, use, output);
}

// The first operand points to the atomic object. Others may point to values of its type.
Value Atomics::operate(const clang::Expr* expr, llvm::ArrayRef<const clang::Expr*> operands, AtomicUse use,
                       const clang::Expr* output) {
  const std::vector<Value> values =
      order().evaluate(operands, [&](std::size_t i) { return expressions().value(operands[i]); });
  const auto pointed_to = [&](std::size_t i) {
    Place target = through(expr, operands[i], values[i].expr);
    target.type = operands[i]->getType()->getPointeeType();
    if (target.type->isVoidType()) target.type = context_.UnsignedCharTy;
    target.is_atomic = i == 0;
    places().doubt_alignment(target, target.type, target.address);
    return target;
  };
  const Place object = pointed_to(0);
  if (use == AtomicUse::load && output == nullptr) return accesses().read(object);
  if (use != AtomicUse::store) accesses().read(object);
  body_.expose_contents(object.address, Expr::constant(bytes_of(object.type)));
  ir::Clobber escaped;
  for (std::size_t i = 1; i < operands.size(); ++i) {
    const clang::QualType pointee = operands[i]->getType()->getPointeeType();
    if (pointee.isNull()) continue;
    if (operands[i] == output) {
      accesses().write(pointed_to(i), accesses().arbitrary(pointed_to(i).type));
      continue;
    }
    escaped.pointers.push_back(values[i].expr);
    if (context_.hasSameUnqualifiedType(pointee, object.type.getAtomicUnqualifiedType()))
      accesses().read(pointed_to(i));
  }
  if (!escaped.pointers.empty()) body_.emit(std::move(escaped));
  if (use != AtomicUse::load) accesses().write(object, accesses().arbitrary(object.type));
  return accesses().arbitrary(expr->getType());
}

}  // namespace stratify::frontend
