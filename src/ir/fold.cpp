#include "ir/fold.h"

namespace stratify::ir {
namespace {

Expr truth_of(const Expr& expr) { return expr.type() == Type::boolean() ? expr : not_equal(expr, Expr()); }

std::optional<Expr> fold_negation(const Expr& operand) {
  if (operand.is_integer_constant()) return Expr::constant(operand.value().is_zero() ? 1 : 0);
  switch (operand.op()) {
    case Op::logical_not:
      return truth_of(operand[0]);
    case Op::equal:
      return not_equal(operand[0], operand[1]);
    case Op::not_equal:
      return equal(operand[0], operand[1]);
    case Op::less:
    case Op::less_equal:
      // With a NaN, neither order holds.
      if (!operand[0].type().is_integer()) return std::nullopt;
      return Expr::make(operand.op() == Op::less ? Op::less_equal : Op::less, {operand[1], operand[0]});
    default:
      return std::nullopt;
  }
}

std::optional<Expr> fold_connective(Op op, const Expr& known, const Expr& other) {
  if (!known.is_integer_constant()) return std::nullopt;
  const bool decisive = op == Op::logical_or;
  if (known.value().is_zero() != decisive) return Expr::constant(decisive ? 1 : 0);
  return truth_of(other);
}

std::optional<Expr> fold_binary(Op op, const Expr& a, const Expr& b) {
  if (a.is_integer_constant() && b.is_integer_constant()) {
    const std::optional<Integer> value = apply(op, a.value(), b.value());
    return value ? std::optional(Expr::constant(*value)) : std::nullopt;
  }
  const auto is_sum = [](Op kind) { return kind == Op::add || kind == Op::subtract; };
  if (is_sum(op) && b.is_integer_constant() && is_sum(a.op()) && a[1].is_integer_constant()) {
    const Integer offset = *apply(op, *apply(a.op(), 0, a[1].value()), b.value());
    return offset < 0 ? a[0] - Expr::constant(-offset) : a[0] + Expr::constant(offset);
  }
  switch (op) {
    case Op::add:
      if (a.is_constant(0)) return b;
      [[fallthrough]];
    case Op::subtract:
    case Op::shift_left:
    case Op::shift_right:
      if (b.is_constant(0)) return a;
      break;
    case Op::multiply:
      if (a.is_constant(1) || b.is_constant(0)) return b;
      if (b.is_constant(1) || a.is_constant(0)) return a;
      break;
    case Op::divide:
      if (b.is_constant(1)) return a;
      break;
    case Op::not_equal:
      if (a.is_condition() && b.is_constant(0)) return a;
      break;
    case Op::equal:
      if (a.is_condition() && b.is_constant(0)) return logical_not(a);
      break;
    case Op::logical_and:
    case Op::logical_or:
      return a.is_integer_constant() ? fold_connective(op, a, b) : fold_connective(op, b, a);
    default:
      break;
  }
  return std::nullopt;
}

}  // namespace

std::optional<Integer> apply(Op op, const Integer& a, const Integer& b) {
  switch (op) {
    case Op::add:
      return a + b;
    case Op::subtract:
      return a - b;
    case Op::multiply:
      return a * b;
    case Op::divide:
      return b.is_zero() ? std::nullopt : std::optional(a / b);
    case Op::remainder:
      return b.is_zero() ? std::nullopt : std::optional(a % b);
    case Op::shift_left:
    case Op::shift_right: {
      if (b < 0 || b > max_shift) return std::nullopt;
      const auto count = static_cast<unsigned>(b.to_int64());
      return op == Op::shift_left ? a << count : a >> count;
    }
    case Op::bit_and:
      return a & b;
    case Op::bit_or:
      return a | b;
    case Op::bit_xor:
      return a ^ b;
    case Op::less:
      return a < b;
    case Op::less_equal:
      return a <= b;
    case Op::equal:
      return a == b;
    case Op::not_equal:
      return a != b;
    case Op::logical_and:
      return !a.is_zero() && !b.is_zero();
    case Op::logical_or:
      return !a.is_zero() || !b.is_zero();
    case Op::between:
      return a == b ? std::optional(a) : std::nullopt;
    default:
      return std::nullopt;
  }
}

std::optional<Expr> fold(Op op, const std::vector<Expr>& operands) {
  const Expr& first = operands[0];
  switch (op) {
    case Op::negate:
      if (first.is_integer_constant()) return Expr::constant(-first.value());
      if (first.op() == Op::constant) return Expr::real(-first.real(), first.type());
      return std::nullopt;
    case Op::logical_not:
      return fold_negation(first);
    case Op::select:
      if (first.is_integer_constant()) return operands[first.value().is_zero() ? 2 : 1];
      if (operands[1] == operands[2]) return operands[1];
      return std::nullopt;
    case Op::advance:
    case Op::element:
      return operands[1].is_constant(0) ? std::optional(first) : std::nullopt;
    case Op::is_aligned:
    case Op::is_known:
      return std::nullopt;
    default:
      return fold_binary(op, first, operands[1]);
  }
}

std::optional<Expr> fold_conversion(const Expr& operand, Type type) {
  if (operand.type() == type) return operand;
  if (operand.is_integer_constant() && type.is_ieee() && operand.value().bit_width() <= 24)
    return Expr::real(operand.value().to_double(), type);
  if (!operand.type().is_integer() || !type.is_integer()) return std::nullopt;
  if (operand.is_integer_constant()) return Expr::constant(type.wrap(operand.value()));
  if (leq(operand.type().range(), type.range())) return operand;
  // Wrapping to a wider type first changes none of the bits that are kept.
  if (operand.op() == Op::convert && operand[0].type().is_integer() && operand.type().bits >= type.bits)
    return Expr::convert(operand[0], type);
  return std::nullopt;
}

}  // namespace stratify::ir
