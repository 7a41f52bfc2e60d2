#include "frontend/translate/expressions.h"

#include <clang/AST/ExprCXX.h>
#include <clang/Basic/Builtins.h>
#include <fmt/format.h>

#include "frontend/library/variadic.h"
#include "frontend/translate/accesses.h"
#include "frontend/translate/arithmetic.h"
#include "frontend/translate/array_lengths.h"
#include "frontend/translate/assertions.h"
#include "frontend/translate/atomics.h"
#include "frontend/translate/calls.h"
#include "frontend/translate/checks.h"
#include "frontend/translate/order.h"
#include "frontend/translate/places.h"
#include "frontend/translate/statements.h"

namespace stratify::frontend {

using clang::Stmt;
using ir::BlockId;
using ir::Expr;

Value Expressions::value(const clang::Expr* expr) {
  expr = expr->IgnoreParens();
  if (expr->getType()->isFunctionType()) return places().address(expr);
  return body_.shallow(expr->isGLValue() ? accesses().read(places().place(expr)) : evaluate(expr));
}

Value Expressions::evaluate(const clang::Expr* expr) {
  if (const auto* conversion = dyn_cast<clang::CastExpr>(expr)) return cast(conversion);
  if (const auto* operation = dyn_cast<clang::BinaryOperator>(expr))
    return arithmetic().in_either_width(expr, binary(operation));
  if (const auto* operation = dyn_cast<clang::UnaryOperator>(expr))
    return arithmetic().in_either_width(expr, unary(operation));
  if (const auto* invocation = dyn_cast<clang::CallExpr>(expr)) return calls().call(invocation);
  if (const auto* choice = dyn_cast<clang::AbstractConditionalOperator>(expr)) return choose(choice);
  if (const auto* block = dyn_cast<clang::StmtExpr>(expr))
    return statements().run_block(block->getSubStmt(), !expr->getType()->isVoidType());
  if (const auto* next = dyn_cast<clang::VAArgExpr>(expr)) return variadic().next_argument(next);
  if (const auto* full = dyn_cast<clang::FullExpr>(expr)) return value(full->getSubExpr());
  if (const auto* label = dyn_cast<clang::AddrLabelExpr>(expr))
    return Expr::object_address(linker_.label(label->getLabel()));
  if (const auto saved = saved_.find(expr); isa<clang::OpaqueValueExpr>(expr) && saved != saved_.end())
    return saved->second;
  if (isa<clang::MemberExpr, clang::ArraySubscriptExpr, clang::CompoundLiteralExpr>(expr))
    return accesses().read(places().place(expr));
  if (const auto* atomic = dyn_cast<clang::AtomicExpr>(expr)) return atomics().evaluate(atomic);
  if (const auto* list = dyn_cast<clang::InitListExpr>(expr)) {
    if (const std::optional<ir::Type> type = scalar_type(context_, expr->getType()))
      return list->getNumInits() == 0 ? zero_of(*type) : value(list->getInit(0));
  }
  if (const auto* size = dyn_cast<clang::UnaryExprOrTypeTraitExpr>(expr);
      size != nullptr && size->getKind() == clang::UETT_SizeOf &&
      size->getTypeOfArgument()->isVariableArrayType()) {
    if (size->isArgumentType()) {
      lengths().evaluate(size->getArgumentType());
    } else if (size->getArgumentExpr()->HasSideEffects(context_)) {
      places().address(size->getArgumentExpr());
    }
    return wrap(lengths().size_of(size->getTypeOfArgument()), type_of(expr->getType()));
  }
  if (const std::optional<Value> known = constant(expr)) return *known;
  return approximate(expr);
}

void Expressions::discard(const clang::Expr* expr) {
  // `(void)x` only silences a warning, so it is not a read of an uninitialised variable.
  const auto* silenced = dyn_cast<clang::CStyleCastExpr>(expr->IgnoreParens());
  if (silenced != nullptr && expr->getType()->isVoidType()) expr = silenced->getSubExpr();
  if (isa<clang::DeclRefExpr>(expr->IgnoreParenImpCasts())) return;
  discarded_.insert(expr->IgnoreParens());
  const auto* step = dyn_cast<clang::UnaryOperator>(expr->IgnoreParens());
  if (step != nullptr && step->isIncrementDecrementOp()) {
    increment(step, false);
  } else {
    value(expr);
  }
}

Condition Expressions::test(const clang::Expr* expr) {
  expr = expr->IgnoreParens();
  if (!scalar_type(context_, expr->getType())) {
    discard(expr);
    return {truth(body_.any(ir::Type::boolean()).expr)};
  }
  if (const auto* operation = dyn_cast<clang::BinaryOperator>(expr)) {
    if (operation->isLogicalOp()) return test_connective(operation);
    if (operation->isCommaOp()) {
      discard(operation->getLHS());
      return test(operation->getRHS());
    }
  }
  if (const auto* operation = dyn_cast<clang::UnaryOperator>(expr);
      operation != nullptr && operation->getOpcode() == clang::UO_LNot)
    return negate(test(operation->getSubExpr()));
  if (const auto* conversion = dyn_cast<clang::CastExpr>(expr)) {
    const clang::Expr* operand = conversion->getSubExpr();
    const bool keeps_truth = conversion->getCastKind() == clang::CK_IntegralCast
                                 ? operand->isKnownToHaveBooleanValue()
                                 : expr->getType()->isBooleanType() && !operand->isGLValue();
    if (keeps_truth) return test(operand);
  }
  if (const auto* hint = dyn_cast<clang::CallExpr>(expr);
      hint != nullptr && hint->getBuiltinCallee() == clang::Builtin::BI__builtin_expect) {
    discard(hint->getArg(1));
    return test(hint->getArg(0));
  }
  return {truth(value(expr).expr)};
}

// `a || b` is handled as `!(!a && !b)`.
Condition Expressions::test_connective(const clang::BinaryOperator* expr) {
  const bool is_or = expr->getOpcode() == clang::BO_LOr;
  const auto flip = [&](Condition condition) { return is_or ? negate(std::move(condition)) : condition; };
  Condition left = test(expr->getLHS());
  const BlockId after_left = body_.current();
  const BlockId before_right = body_.add_block();
  body_.continue_in(before_right);
  Condition right = test(expr->getRHS());

  const bool is_small = left.rest.size() + right.rest.size() <= BodyBuilder::max_expression_size;
  if (body_.is_untouched(before_right) && is_small && (is_or ? left.known_false : left.known_true).empty()) {
    body_.continue_in(after_left);
    left.rest = is_or ? logical_or(left.rest, right.rest) : logical_and(left.rest, right.rest);
    return left;
  }
  const BlockId after_right = body_.current();
  right = flip(std::move(right));
  right.known_false.push_back(body_.add_block());
  body_.continue_in(after_left);
  body_.branch(flip(std::move(left)), before_right, right.known_false.back());
  body_.continue_in(after_right);
  return flip(std::move(right));
}

Value Expressions::choose(const clang::AbstractConditionalOperator* expr) {
  if (expr->getCond()->getType()->isVectorType()) return approximate(expr);
  if (const auto* shared = dyn_cast<clang::BinaryConditionalOperator>(expr)) {
    const Value common = body_.hold(value(shared->getCommon()));
    saved_[shared->getOpaqueValue()] = common;
  }
  const Condition condition = test(expr->getCond());
  const BlockId start = body_.current();
  const bool is_void = expr->getType()->isVoidType();
  std::vector<BlockId> entries;
  Arms arms;
  bool is_pure = condition.is_simple();
  for (const bool outcome : {true, false}) {
    entries.push_back(body_.add_block());
    body_.continue_in(entries.back());
    assertions().mark_failure_avoided(outcome ? expr->getFalseExpr() : expr->getTrueExpr());
    if (is_discarded(expr))
      discarded_.insert((outcome ? expr->getTrueExpr() : expr->getFalseExpr())->IgnoreParens());
    const Value result = value(outcome ? expr->getTrueExpr() : expr->getFalseExpr());
    is_pure = is_pure && body_.is_untouched(entries.back());
    arms.emplace_back(body_.current(), is_void ? Value() : result);
  }
  body_.continue_in(start);
  const Value& then = arms[0].second;
  const Value& otherwise = arms[1].second;
  if (is_pure && !then.expr.type().is_pointer())
    return {select(condition.rest, then.expr, otherwise.expr), join(then.range, otherwise.range)};
  body_.branch(condition, entries[0], entries[1]);
  return body_.merge(arms);
}

Value Expressions::cast(const clang::CastExpr* expr) {
  const clang::Expr* operand = expr->getSubExpr();
  const clang::QualType type = expr->getType();
  if (isa<clang::ExplicitCastExpr>(expr)) lengths().evaluate(type);
  switch (expr->getCastKind()) {
    case clang::CK_LValueToRValue:
    case clang::CK_NoOp:
    case clang::CK_AtomicToNonAtomic:
    case clang::CK_NonAtomicToAtomic: {
      const Value same = value(operand);
      // In an annotation, a cast to the type that C gives the operand still wraps.
      return isa<clang::ExplicitCastExpr>(expr) && type->isIntegerType() ? wrap(same, type_of(type)) : same;
    }
    case clang::CK_ArrayToPointerDecay:
    case clang::CK_FunctionToPointerDecay:
    case clang::CK_BuiltinFnToFnPtr:
      return places().address(operand);
    case clang::CK_LValueToRValueBitCast:
      return reinterpret(expr);
    case clang::CK_ToVoid:
      discard(operand);
      return {};
    case clang::CK_NullToPointer:
      discard(operand);
      return Expr::null();
    case clang::CK_ToUnion: {
      const Expr copy = body_.scratch_object(bytes_of(type));
      accesses().write({.type = operand->getType(), .address = copy}, value(operand));
      return copy;
    }
    case clang::CK_PointerToIntegral:
      // The traditional `offsetof` is the address of a member of a null struct.
      if (const std::optional<Value> known = constant(expr)) return *known;
      break;
    case clang::CK_BooleanToSignedIntegral:
      return approximate(expr);
    case clang::CK_IntegralCast:
      if (is_exact() && isa<clang::ImplicitCastExpr>(expr)) return value(operand);
      break;
    default:
      break;
  }
  if (type->isBooleanType()) return body_.value_of(test(operand));
  if (!scalar_type(context_, type) || !scalar_type(context_, operand->getType())) return approximate(expr);
  return arithmetic().convert(value(operand), type, operand);
}

Value Expressions::reinterpret(const clang::CastExpr* expr) {
  const clang::Expr* operand = expr->getSubExpr();
  if (const auto* temporary = dyn_cast<clang::MaterializeTemporaryExpr>(operand))
    operand = temporary->getSubExpr();
  const Expr copy = body_.scratch_object(bytes_of(expr->getType()));
  accesses().write({.type = operand->getType().getUnqualifiedType(), .address = copy}, value(operand));
  return accesses().read(
      {.type = expr->getType(), .source = expr, .address = copy, .may_be_uninitialized = true});
}

Value Expressions::unary(const clang::UnaryOperator* expr) {
  const clang::Expr* operand = expr->getSubExpr();
  if (expr->isIncrementDecrementOp()) return increment(expr, expr->isPostfix());
  if (expr->getOpcode() == clang::UO_AddrOf) return places().address(operand);
  if (expr->getOpcode() == clang::UO_Deref) return accesses().read(places().place(expr));
  const std::optional<ir::Type> type = scalar_type(context_, expr->getType());
  if (expr->getOpcode() == clang::UO_Minus) arithmetic().check_parts({clang::BO_Sub, expr->getType(), expr});
  if (!type || !scalar_type(context_, operand->getType())) return approximate(expr);
  if (expr->getOpcode() == clang::UO_LNot) return body_.value_of(test(expr));
  Value a = value(operand);
  switch (expr->getOpcode()) {
    case clang::UO_Minus: {
      const Value negated(Expr::make(ir::Op::negate, {a.expr}), -a.range);
      return type->is_integer()
                 ? arithmetic().fit({clang::BO_Sub, expr->getType(), expr}, negated, {{operand, a}})
                 : negated;
    }
    case clang::UO_Not:
      return compute(ir::Op::subtract,
                     Expr::constant(type->is_signed || is_exact() ? -1 : *type->range().high), a);
    case clang::UO_Imag:
      return zero_of(*type);
    default:
      return a;
  }
}

Value Expressions::binary(const clang::BinaryOperator* expr) {
  if (expr->isAssignmentOp()) return assignment(expr);
  if (expr->isCommaOp()) {
    discard(expr->getLHS());
    if (is_discarded(expr)) discarded_.insert(expr->getRHS()->IgnoreParens());
    return value(expr->getRHS());
  }
  if (expr->isLogicalOp() && scalar_type(context_, expr->getType())) return body_.value_of(test(expr));
  const std::array<const clang::Expr*, 2> operands{expr->getLHS(), expr->getRHS()};
  const std::vector<Value> values =
      order().evaluate(operands, [&](std::size_t i) { return value(operands[i]); });
  return arithmetic().operate({expr->getOpcode(), expr->getType(), expr, operands[0], operands[1]}, values[0],
                              values[1]);
}

Value Expressions::assignment(const clang::BinaryOperator* expr) {
  Place target;
  const std::vector<Value> values =
      order().evaluate({expr->getRHS(), expr->getLHS()}, [&](std::size_t i) -> Value {
        if (i == 0) return value(expr->getRHS());
        target = places().place(expr->getLHS());
        return target.address;
      });
  target.address = values[1].expr;
  const auto* compound = dyn_cast<clang::CompoundAssignOperator>(expr);
  order().check_sequenced(expr);
  if (compound == nullptr) {
    if (expr->getType()->isRecordType()) check_overlap(expr, target.address, values[0].expr);
    return accesses().write(target, values[0]);
  }
  return update(target, accesses().read(target),
                {clang::BinaryOperator::getOpForCompoundAssignment(expr->getOpcode()),
                 compound->getComputationResultType(), expr, expr->getLHS(), expr->getRHS()},
                values[0]);
}

void Expressions::check_overlap(const clang::BinaryOperator* expr, const Expr& target, const Expr& source) {
  bool has_cast = false;
  for_each_node(expr, [&](const Stmt* node) {
    has_cast = has_cast || (isa<clang::CStyleCastExpr>(node) &&
                            clang::cast<clang::Expr>(node)->getType()->isPointerType());
  });
  const clang::Expr* read = expr->getRHS()->IgnoreParenImpCasts();
  if (!read->isGLValue() || !(has_cast || linker_.punning().may_overlap(expr->getType()))) return;
  // A variable that is named whole has no other place.
  if (named_variable(read) != nullptr || named_variable(expr->getLHS()->IgnoreParens()) != nullptr ||
      is_exact())
    return;
  const Expr size = Expr::constant(bytes_of(expr->getType()));
  const Expr gap = body_
                       .hold({Expr::make(ir::Op::distance, {target, source}, 1),
                              type_of(context_.getPointerDiffType()).range()})
                       .expr;
  const Expr is_apart =
      logical_or(logical_or(less_equal(size, gap), less_equal(size, Expr() - gap)), equal(gap, Expr()));
  const std::string pair = fmt::format("'{}' and '{}'", text(expr->getLHS()), text(read));
  checks().require_defined(
      site(expr), logical_or(logical_not(Expr::make(ir::Op::same_object, {target, source})), is_apart),
      pair + " are the same or apart", pair + " may overlap in part");
}

Value Expressions::update(const Place& target, const Value& old, const Operation& operation,
                          const Value& operand) {
  if (!scalar_type(context_, target.type) || !scalar_type(context_, operation.type)) {
    arithmetic().operate(operation, old, operand);
    return accesses().write(target, accesses().arbitrary(target.type));
  }
  const Value result =
      arithmetic().operate(operation, arithmetic().convert(old, operation.type, operation.left), operand);
  return accesses().write(target, arithmetic().convert(result, target.type, operation.whole));
}

Value Expressions::increment(const clang::UnaryOperator* expr, bool yields_old_value) {
  const clang::Expr* operand = expr->getSubExpr();
  const Place target = places().place(operand);
  clang::QualType type = target.type.getAtomicUnqualifiedType();
  if (target.bits && target.bits->type.bits < context_.getIntWidth(context_.IntTy)) type = context_.IntTy;
  if (context_.isPromotableIntegerType(type)) type = context_.getPromotedIntegerType(type);
  const std::optional<ir::Type> scalar = scalar_type(context_, type);
  const Value one = scalar && scalar->is_floating() ? arithmetic().convert(Expr::constant(1), type, expr)
                                                    : Expr::constant(1);

  // Where no value wraps, the old value follows from the new one. That relates them without a temporary.
  const bool is_reversible = target.variable && !target.type.isVolatileQualified() &&
                             type->isSignedIntegerType() && scalar == scalar_type(context_, target.type) &&
                             !context_.getLangOpts().isSignedOverflowDefined();
  Value old = accesses().read(target);
  if (yields_old_value && target.variable && !is_reversible) old = body_.hold(old);
  Value updated =
      update(target, old,
             {expr->isIncrementOp() ? clang::BO_Add : clang::BO_Sub, type, expr, operand, nullptr}, one);
  if (!yields_old_value) return updated;
  if (!scalar) return accesses().arbitrary(type);
  if (!is_reversible) return old;
  return {compute(expr->isIncrementOp() ? ir::Op::subtract : ir::Op::add, updated, one).expr, old.range};
}

std::optional<Value> Expressions::constant(const clang::Expr* expr) {
  const std::optional<ir::Type> type = scalar_type(context_, expr->getType());
  clang::Expr::EvalResult result;
  if (!type || !expr->EvaluateAsRValue(result, context_) || result.HasSideEffects ||
      result.HasUndefinedBehavior)
    return std::nullopt;
  if (result.Val.isInt()) return Expr::constant(to_integer(result.Val.getInt()));
  if (result.Val.isFloat()) return body_.hold(to_real(result.Val.getFloat(), *type));
  if (result.Val.isLValue() && result.Val.isNullPointer()) return zero_of(*type);
  return std::nullopt;
}

Value Expressions::approximate(const clang::Expr* expr) {
  for (const Stmt* child : expr->children()) statements().run(child);
  return accesses().arbitrary(expr->getType());
}

}  // namespace stratify::frontend
