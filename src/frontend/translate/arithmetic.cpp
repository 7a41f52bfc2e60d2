#include "frontend/translate/arithmetic.h"

#include <fmt/format.h>

#include "frontend/translate/accesses.h"
#include "frontend/translate/array_lengths.h"
#include "frontend/translate/checks.h"
#include "frontend/versions/syntax.h"

namespace stratify::frontend {

using ir::Expr;
using ir::Op;

namespace {

Op op_of(clang::BinaryOperatorKind kind) {
  switch (kind) {
    case clang::BO_Add:
      return Op::add;
    case clang::BO_Sub:
      return Op::subtract;
    case clang::BO_Mul:
      return Op::multiply;
    case clang::BO_Div:
      return Op::divide;
    case clang::BO_Rem:
      return Op::remainder;
    case clang::BO_Shl:
      return Op::shift_left;
    case clang::BO_Shr:
      return Op::shift_right;
    case clang::BO_And:
      return Op::bit_and;
    case clang::BO_Or:
      return Op::bit_or;
    default:
      return Op::bit_xor;
  }
}

std::string name_of(clang::QualType type) { return type.getUnqualifiedType().getAsString(); }

bool may_be_negative(const clang::Expr* expr) {
  expr = expr->IgnoreParenImpCasts();
  return expr->getType()->isSignedIntegerType() && !isa<clang::IntegerLiteral>(expr);
}

unsigned width_in_gcc(const clang::ASTContext& context, const clang::Expr* expr) {
  expr = expr->IgnoreParenImpCasts();
  if (!expr->getType()->isIntegerType()) return std::numeric_limits<unsigned>::max();
  if (const clang::FieldDecl* field = expr->getSourceBitField()) return bit_width(context, field);
  const auto* unary = dyn_cast<clang::UnaryOperator>(expr);
  if (unary != nullptr && unary->isArithmeticOp() && unary->getOpcode() != clang::UO_LNot)
    return width_in_gcc(context, unary->getSubExpr());
  const auto* binary = dyn_cast<clang::BinaryOperator>(expr);
  if (binary != nullptr && binary->isShiftOp()) return width_in_gcc(context, binary->getLHS());
  if (binary != nullptr && (binary->isAdditiveOp() || binary->isMultiplicativeOp() || binary->isBitwiseOp()))
    return std::max(width_in_gcc(context, binary->getLHS()), width_in_gcc(context, binary->getRHS()));
  return context.getIntWidth(expr->getType());
}

}  // namespace

Value Arithmetic::operate(const Operation& operation, const Value& a, const Value& b) {
  const auto is_scalar = [&](const clang::Expr* operand) {
    return operand == nullptr || scalar_type(context_, operand->getType());
  };
  const Op op = op_of(operation.kind);
  const bool is_division = op == Op::divide || op == Op::remainder;
  if (!scalar_type(context_, operation.type) || !is_scalar(operation.left) || !is_scalar(operation.right)) {
    check_parts(operation);
    return accesses().arbitrary(operation.type);
  }
  if (clang::BinaryOperator::isRelationalOp(operation.kind) || operation.kind == clang::BO_Sub)
    check_same_object(operation, a, b);
  if (clang::BinaryOperator::isComparisonOp(operation.kind)) return compare(operation.kind, a, b);

  const ir::Type type = type_of(operation.type);
  if (type.is_pointer()) {
    const bool is_pointer_first = a.expr.type().is_pointer();
    const Value index =
        op == Op::add ? (is_pointer_first ? b : a) : Value(Expr::make(Op::negate, {b.expr}), -b.range);
    const clang::QualType pointee = operation.type.getAtomicUnqualifiedType()->getPointeeType();
    check_step(operation.whole, is_pointer_first ? a : b, index, pointee);
    return add_to_pointer(is_pointer_first ? a : b, index, pointee);
  }
  if (a.expr.type().is_pointer()) {
    const Value size = lengths().size_of(operation.left->getType()->getPointeeType());
    const bool is_fixed = size.expr.is_integer_constant() && !size.expr.is_constant(0);
    const Value distance(Expr::make(Op::distance, {a.expr, b.expr}, is_fixed ? size.expr.value() : 1));
    return body_.hold(
        {is_fixed ? distance.expr : Expr::make(Op::divide, {distance.expr, size.expr}), type.range()});
  }
  if (type.is_floating()) return Expr::make(op, {coerce(a, type).expr, coerce(b, type).expr});
  if (is_division) return divide(operation, a, b);
  if (op == Op::shift_left || op == Op::shift_right) return shift(operation, a, b);
  const Value result = compute(op, a, b);
  if (op >= Op::bit_and) return is_exact() ? result : Value(result.expr, meet(result.range, type.range()));
  return fit(operation, result, {{operation.left, a}, {operation.right, b}});
}

void Arithmetic::check_parts(const Operation& operation) {
  if (!has_integer_parts(operation.type) || is_exact()) return;
  const clang::QualType part = element_type(context_, operation.type);
  const clang::BinaryOperatorKind kind = operation.kind;
  const Expr unknown = Expr::any(ir::Type::boolean());
  const std::string whole = text(operation.whole);
  if (kind == clang::BO_Div || kind == clang::BO_Rem)
    check_divisor(operation, body_.any(ir::Type::boolean()));
  if (clang::BinaryOperator::isShiftOp(kind)) {
    const std::optional<llvm::APSInt> count =
        operation.right->IgnoreParenImpCasts()->getIntegerConstantExpr(context_);
    if (!count || count->uge(context_.getIntWidth(part)))
      checks().emit({checks().add(CheckKind::shift, operation.whole,
                                  fmt::format("each count of '{}' is within its lane", whole),
                                  fmt::format("a count of '{}' may be negative or too large", whole)),
                     unknown});
  }
  const bool may_grow = kind == clang::BO_Mul || kind == clang::BO_Div || kind == clang::BO_Shl ||
                        clang::BinaryOperator::isAdditiveOp(kind);
  if (!may_grow || !part->isSignedIntegerType() || context_.getLangOpts().isSignedOverflowDefined()) return;
  ir::Check check = overflow_check({kind, part, operation.whole}, {});
  check.condition = unknown;
  checks().emit(std::move(check));
}

void Arithmetic::check_same_object(const Operation& operation, const Value& a, const Value& b) {
  if (is_exact() || !a.expr.type().is_pointer() || !b.expr.type().is_pointer()) return;

  const std::string pair = fmt::format("'{}' and '{}'", text(operation.left), text(operation.right));
  checks().require_defined(site(operation.whole), Expr::make(Op::same_object, {a.expr, b.expr}),
                           pair + " point into one object",
                           fmt::format("{} are {}, but may point into different objects", pair,
                                       operation.kind == clang::BO_Sub ? "subtracted" : "ordered"));
}

Value Arithmetic::compare(clang::BinaryOperatorKind kind, const Value& a, const Value& b) {
  if (a.expr.type().kind != b.expr.type().kind) return body_.any(ir::Type::boolean());
  // A model guards against sizes that most calls cannot have.
  if (model_call_ != nullptr && kind == clang::BO_GT && b.range.low && a.range.at_most(*b.range.low))
    return {};
  switch (kind) {
    case clang::BO_LT:
      return less(a.expr, b.expr);
    case clang::BO_GT:
      return less(b.expr, a.expr);
    case clang::BO_LE:
      return less_equal(a.expr, b.expr);
    case clang::BO_GE:
      return less_equal(b.expr, a.expr);
    case clang::BO_EQ:
      return equal(a.expr, b.expr);
    default:
      return not_equal(a.expr, b.expr);
  }
}

Value Arithmetic::in_either_width(const clang::Expr* whole, const Value& result) {
  if (!facts_.has_wide_bit_field || !whole->getType()->isIntegerType()) return result;
  const ir::Type type = type_of(whole->getType());
  const auto is_narrowed = [&](unsigned bits, clang::QualType full) {
    return bits > context_.getIntWidth(context_.IntTy) && bits < context_.getIntWidth(full);
  };
  // A negative operand is converted to that width too, which these operators can tell.
  const auto* binary = dyn_cast<clang::BinaryOperator>(whole);
  if (binary != nullptr &&
      (binary->isComparisonOp() || binary->getOpcode() == clang::BO_Div ||
       binary->getOpcode() == clang::BO_Rem) &&
      binary->getLHS()->getType()->isUnsignedIntegerType() &&
      is_narrowed(
          std::max(width_in_gcc(context_, binary->getLHS()), width_in_gcc(context_, binary->getRHS())),
          binary->getLHS()->getType()) &&
      (may_be_negative(binary->getLHS()) || may_be_negative(binary->getRHS())))
    return body_.any(binary->isComparisonOp() ? ir::Type::boolean() : type);
  const unsigned width = width_in_gcc(context_, whole);
  if (!is_narrowed(width, whole->getType())) return result;
  const Value narrow = wrap(result, ir::Type::integer(width, type.is_signed));
  return body_.hold({select(truth(Expr::any(ir::Type::boolean())), narrow.expr, result.expr),
                     join(narrow.range, result.range)});
}

void Arithmetic::check_divisor(const Operation& operation, const Value& divisor) {
  const std::string name = text(operation.right);
  ir::Check check{
      checks().add(CheckKind::division, operation.whole, fmt::format("divisor '{}' is not zero", name),
                   fmt::format("divisor '{}' may be zero", name)),
      not_equal(divisor.expr, Expr())};
  if (operation.right->getType()->isIntegerType()) checks().show(check.shown, operation.right, divisor);
  checks().emit(std::move(check));
}

Value Arithmetic::divide(const Operation& operation, const Value& a, const Value& b) {
  const Op op = op_of(operation.kind);
  if (is_exact()) return b.range.contains(0) ? body_.hold(compute(op, a, b)) : compute(op, a, b);
  if (!b.expr.is_integer_constant() || b.expr.is_constant(0)) check_divisor(operation, b);

  const ir::Type type = type_of(operation.type);
  const Integer least = *type.range().low;
  if (type.is_signed && a.range.contains(least) && b.range.contains(-1)) {
    ir::Check check = overflow_check(operation, {{operation.left, a}, {operation.right, b}});
    check.condition = logical_or(less(Expr::constant(least), a.expr), not_equal(b.expr, Expr::constant(-1)));
    checks().emit(std::move(check));
  }
  // Zero is gone, so the bounds come from the divisors on either side of it.
  Interval range = Interval::empty();
  for (const Interval& side : {meet(b.range, {1, std::nullopt}), meet(b.range, {std::nullopt, -1})})
    if (!side.is_empty()) range = join(range, compute(op, a, {b.expr, side}).range);
  return {Expr::make(op, {a.expr, b.expr}), range.is_empty() ? type.range() : meet(range, type.range())};
}

Value Arithmetic::shift(const Operation& operation, const Value& a, const Value& count) {
  const Op op = op_of(operation.kind);
  const ir::Type type = type_of(operation.type);
  const Interval valid{0, type.bits - 1};
  if (is_exact()) return leq(count.range, valid) ? compute(op, a, count) : body_.hold(compute(op, a, count));
  if (!count.expr.is_integer_constant() || !leq(count.range, valid)) {
    const std::string name = text(operation.right);
    ir::Check check{
        checks().add(CheckKind::shift, operation.whole,
                     fmt::format("shift count '{}' is between 0 and {}", name, type.bits - 1),
                     fmt::format("shift count '{}' may be negative or exceed {}", name, type.bits - 1)),
        within(count.expr, valid)};
    checks().show(check.shown, operation.right, count);
    checks().emit(std::move(check));
  }
  if (meet(count.range, valid).is_empty()) return {};
  Value result = compute(op, a, {count.expr, meet(count.range, valid)});
  if (op == Op::shift_right) return result;

  const Interval natural{0, type.range().high};
  if (type.is_signed && !context_.getLangOpts().isSignedOverflowDefined() && !leq(result.range, natural)) {
    const std::string whole = text(operation.whole);
    const std::string name = name_of(operation.type);
    ir::Check check{
        checks().add(CheckKind::overflow, operation.whole,
                     fmt::format("'{}' shifts no negative value and fits in '{}'", whole, name),
                     fmt::format("'{}' may shift a negative value or overflow '{}'", whole, name)),
        logical_and(less_equal(Expr(), a.expr), less_equal(result.expr, Expr::constant(*natural.high))),
        /*stops=*/false};
    checks().show(check.shown, operation.left, a);
    checks().show(check.shown, operation.right, count);
    checks().emit(std::move(check));
  }
  return wrap(result, type);
}

ir::Check Arithmetic::overflow_check(const Operation& operation, Operands operands) {
  const std::string whole = text(operation.whole);
  const std::string name = name_of(operation.type);
  ir::Check check{checks().add(CheckKind::overflow, operation.whole,
                               fmt::format("'{}' fits in '{}'", whole, name),
                               fmt::format("'{}' may overflow '{}'", whole, name))};
  for (const auto& [operand, operand_value] : operands) checks().show(check.shown, operand, operand_value);
  return check;
}

Value Arithmetic::fit(const Operation& operation, const Value& result, Operands operands) {
  const ir::Type type = type_of(operation.type);
  if (is_exact() || leq(result.range, type.range())) return result;
  const bool is_atomic_update = operation.left != nullptr && operation.left->getType()->isAtomicType();
  if (!type.is_signed || context_.getLangOpts().isSignedOverflowDefined() || is_atomic_update)
    return wrap(result, type);
  ir::Check check = overflow_check(operation, operands);
  check.condition = within(result.expr, type.range());
  checks().emit(std::move(check));
  const Interval passed = meet(result.range, type.range());
  return passed.is_empty() ? Value() : Value(result.expr, passed);
}

// Offsets are exact while addresses wrap, so a guard like `p + length > end` means what it says only after
// this.
void Arithmetic::check_step(const clang::Expr* whole, const Value& pointer, const Value& index,
                            clang::QualType pointee) {
  if (is_exact()) return;
  const Interval reach = type_of(context_.getPointerDiffType()).range();
  const Value bytes = compute(Op::multiply, index, lengths().size_of(pointee));
  if (leq(bytes.range, reach)) return;
  // A fixed address may be moved far on purpose, as into another segment.
  const Expr& base = pointer.expr;
  if (base.op() == Op::convert && base[0].is_integer_constant() &&
      leq(compute(Op::add, base[0], bytes).range, type_of(context_.getUIntPtrType()).range()))
    return;
  const std::string name = text(whole);
  const ir::CheckId id =
      checks().add(CheckKind::bounds, whole, fmt::format("the address '{}' does not wrap", name),
                   fmt::format("the address '{}' may wrap around", name));
  program_.program().checks[id].is_tacit = true;
  checks().emit({id, within(bytes.expr, reach)});
}

Value Arithmetic::add_to_pointer(const Value& pointer, const Value& index, clang::QualType pointee) {
  if (const std::optional<std::uint64_t> size = constant_size(context_, pointee))
    return advance(pointer.expr, index.expr, *size);
  const clang::ArrayType* row = context_.getAsArrayType(pointee);
  if (row == nullptr) return pointer;
  return add_to_pointer(pointer, body_.shallow(compute(Op::multiply, index, lengths().length_of(row))),
                        row->getElementType());
}

Value Arithmetic::convert(const Value& operand, clang::QualType type, const clang::Expr* source) {
  const ir::Type target = type_of(type);
  if (type.getAtomicUnqualifiedType()->isBooleanType()) return {truth(operand.expr), {0, 1}};
  if (operand.expr.type().is_floating() && target.is_integer() && !is_exact()) {
    ir::Check check = overflow_check({clang::BO_Assign, type, source}, {{source, operand}});
    check.condition = truncates_into(operand.expr, target);
    checks().emit(std::move(check));
  }
  return coerce(operand, target);
}

Value Arithmetic::coerce(const Value& operand, ir::Type type) {
  const ir::Type from = operand.expr.type();
  if (from.is_integer() && type.is_integer()) return wrap(operand, type);
  if (from == type) return operand;
  if ((from.is_pointer() && type.is_floating()) || (from.is_floating() && type.is_pointer()))
    return body_.any(type);
  if (operand.expr.op() == Op::null || operand.expr.is_constant(0)) return zero_of(type);
  const Expr converted = Expr::convert(operand.expr, type);
  // The IR does not say which integer an address is, so one is chosen now, once.
  return type.is_integer() ? body_.hold(converted) : converted;
}

}  // namespace stratify::frontend
