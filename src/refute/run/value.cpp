#include "refute/run/value.h"

#include <algorithm>
#include <array>
#include <cmath>

#include "ir/fold.h"

namespace stratify::refute {
namespace {

using ir::Expr;
using ir::Op;

constexpr std::uint32_t max_term_size = 200;

double rounded(double real, ir::Type type) { return type.bits == 32 ? static_cast<float>(real) : real; }

/// Rounds once, as C does.
Value to_real(const Integer& number, ir::Type type) {
  if (number.bit_width() > 64) return {};
  const long double exact = (number / 2).to_int64() * 2.0L + (number % 2).to_int64();
  return Value::of_real(type.bits == 32 ? static_cast<float>(exact) : static_cast<double>(exact));
}

Value convert(const Value& value, ir::Type type) {
  if (type.is_floating()) {
    if (!type.is_ieee() || value.instance != no_instance) return {};
    return value.kind == Value::Kind::real ? Value::of_real(rounded(value.real, type))
                                           : to_real(value.number, type);
  }
  if (value.kind == Value::Kind::real) {
    if (!std::isfinite(value.real)) return {};
    Integer whole = Integer::truncate(value.real);
    return type.wrap(whole) == whole ? Value::of(std::move(whole)) : Value();
  }
  return Value::of(type.is_pointer() ? value.number : type.wrap(value.number));
}

// One rounding of a result in double precision is exact for these four operations on floats.
Value compute_real(Op op, ir::Type type, double a, double b) {
  switch (op) {
    case Op::negate:
      return Value::of_real(-a);
    case Op::add:
      return Value::of_real(rounded(a + b, type));
    case Op::subtract:
      return Value::of_real(rounded(a - b, type));
    case Op::multiply:
      return Value::of_real(rounded(a * b, type));
    case Op::divide:
      return Value::of_real(rounded(a / b, type));
    case Op::less:
      return Value::of(a < b);
    case Op::less_equal:
      return Value::of(a <= b);
    case Op::equal:
      return Value::of(a == b);
    case Op::not_equal:
      return Value::of(a != b);
    default:
      return {};
  }
}

Value compute_integer(Op op, const Integer& a, const Integer& b) {
  std::optional<Integer> result = ir::apply(op, a, b);
  return result ? Value::of(std::move(*result)) : Value();
}

/// Where at least one operand is an address.
Value compute_address(Op op, const Value& a, const Value& b) {
  const bool is_moved = (op == Op::add && a.instance == no_instance) ||
                        ((op == Op::add || op == Op::subtract) && b.instance == no_instance);
  const bool is_comparison = op >= Op::less && op <= Op::not_equal;
  if (is_moved || (a.instance == b.instance && (op == Op::subtract || is_comparison))) {
    Value result = compute_integer(op, a.number, b.number);
    if (is_moved) result.instance = std::max(a.instance, b.instance);
    return result;
  }
  if ((op == Op::equal || op == Op::not_equal) && (a.is_null() || b.is_null()))
    return Value::of(op == Op::not_equal);
  return {};
}

/// Where one operand is unknown and the other zero: the result that each possible sign gives.
Value compare_signs(Op op, const Value& a, const Value& b) {
  const Value& vague = a.is_known() ? b : a;
  if (op < Op::less || op > Op::not_equal || vague.signs == Value::any_sign || !(a.is_null() || b.is_null()))
    return {};
  Value result;
  for (const int sign : {-1, 0, 1}) {
    if ((vague.signs >> (sign + 1) & 1) == 0) continue;
    Value each = a.is_known() ? compute_integer(op, 0, sign) : compute_integer(op, sign, 0);
    if (result.is_known() && result.number != each.number) return {};
    result = std::move(each);
  }
  return result;
}

Value compute_binary(Op op, ir::Type type, const Value& a, const Value& b) {
  if (op == Op::logical_and || op == Op::logical_or) {
    const bool decisive = op == Op::logical_or;
    if ((a.is_known() && a.is_true() == decisive) || (b.is_known() && b.is_true() == decisive))
      return Value::of(decisive);
    return a.is_known() && b.is_known() ? Value::of(!decisive) : Value();
  }
  if (!a.is_known() || !b.is_known()) return compare_signs(op, a, b);
  if (a.kind != b.kind) return {};
  if (a.kind == Value::Kind::real) return compute_real(op, type, a.real, b.real);
  if (a.instance != no_instance || b.instance != no_instance) return compute_address(op, a, b);
  return compute_integer(op, a.number, b.number);
}

Value compute_concrete(const Expr& node, std::span<const Value> operands) {
  const Value& a = operands[0];
  if (operands.size() == 2) return compute_binary(node.op(), node.type(), a, operands[1]);
  if (!a.is_known()) {
    if (a.signs == Value::any_sign) return {};
    if (node.op() == Op::logical_not) return compare_signs(Op::equal, a, Value::of(0));
    const bool is_widened = node.op() == Op::convert && node.type().is_integer() &&
                            leq(node[0].type().range(), node.type().range());
    return is_widened ? a : Value();
  }
  switch (node.op()) {
    case Op::logical_not:
      return Value::of(!a.is_true());
    case Op::negate:
      if (a.kind == Value::Kind::real) return Value::of_real(-a.real);
      return a.is_number() ? Value::of(-a.number) : Value();
    case Op::convert:
      return convert(a, node.type());
    default:
      return {};
  }
}

/// The terms of addresses are their offsets, which say something only within one object.
bool has_term(std::span<const Value> operands) {
  return std::ranges::any_of(operands, [](const Value& operand) { return operand.term.has_value(); }) &&
         std::ranges::all_of(operands, &Value::is_known);
}

bool terms_apply(Op op, const Value& a, const Value& b) {
  if (op == Op::logical_and || op == Op::logical_or)
    return a.instance == no_instance && b.instance == no_instance;
  return a.instance == b.instance || op == Op::add || op == Op::subtract;
}

}  // namespace

Value Value::unknown_between(const Integer& low, const Integer& high) {
  return {.signs = static_cast<std::uint8_t>((low < 0 ? negative : 0) | (low <= 0 && high >= 0 ? zero : 0) |
                                             (high > 0 ? positive : 0))};
}

void Value::follow(Expr expr) {
  if (is_known() && expr.op() != Op::constant && expr.size() <= max_term_size) term = std::move(expr);
}

Value compute(const Expr& node, std::span<const Value> operands) {
  Value result = compute_concrete(node, operands);
  if (!result.is_known() || !has_term(operands)) return result;
  if (operands.size() == 2 ? !terms_apply(node.op(), operands[0], operands[1])
                           : operands[0].instance != no_instance)
    return result;
  std::vector<Expr> terms;
  for (std::size_t index = 0; index < operands.size(); ++index) {
    const Value& operand = operands[index];
    terms.push_back(operand.kind == Value::Kind::real && !operand.term
                        ? Expr::real(operand.real, node[index].type())
                        : operand.symbolic());
  }
  if (node.op() != Op::convert) {
    result.follow(Expr::make(node.op(), std::move(terms)));
  } else {
    result.follow(node.type().is_pointer() ? terms[0] : Expr::convert(terms[0], node.type()));
  }
  return result;
}

Value compute(Op op, const Value& a, const Value& b) {
  Value result = compute_binary(op, {}, a, b);
  if (result.is_known() && (a.term || b.term) && a.is_known() && b.is_known() && terms_apply(op, a, b))
    result.follow(Expr::make(op, {a.symbolic(), b.symbolic()}));
  return result;
}

Value wrap(const Value& value, ir::Type type) {
  if (!value.is_number()) return {};
  Value result = Value::of(type.wrap(value.number));
  if (value.term) result.follow(Expr::convert(*value.term, type));
  return result;
}

Value evaluate_term(const Expr& term, std::span<const Value> inputs) {
  if (term.op() == Op::constant)
    return term.type().is_floating() ? Value::of_real(term.real()) : Value::of(term.value());
  if (term.op() == Op::variable) return inputs[term.id()];
  Value first = evaluate_term(term[0], inputs);
  if (term.op() == Op::select)
    return first.is_known() ? evaluate_term(term[first.is_true() ? 1 : 2], inputs) : first;
  if (term.operands().size() == 1) return compute_concrete(term, {&first, 1});
  return compute_binary(term.op(), term.type(), first, evaluate_term(term[1], inputs));
}

}  // namespace stratify::refute
