#include "values/code/nodes.h"

namespace stratify::values {
namespace {

using ir::Expr;
using ir::Op;

/// The offset of an address that is written as steps from null, as in the old `offsetof`.
std::optional<Expr> offset_from_null(const Expr& pointer) {
  if (pointer.op() == Op::null) return Expr();
  if (pointer.op() != Op::advance && pointer.op() != Op::element) return std::nullopt;
  const std::optional<Expr> base = offset_from_null(pointer[0]);
  return base ? std::optional(*base + pointer[1] * Expr::constant(pointer.value())) : std::nullopt;
}

bool keeps_address(Op op) {
  return op == Op::add || op == Op::subtract || op == Op::bit_and || op == Op::bit_or || op == Op::select;
}

}  // namespace

const Node* NodeBuilder::range_test(const Expr& expr) {
  if (expr.op() != Op::logical_and || expr[0].op() != Op::less_equal || !expr[0][0].is_integer_constant())
    return nullptr;
  const Expr& upper = expr[1];
  if ((upper.op() != Op::less && upper.op() != Op::less_equal) || !upper[1].is_integer_constant() ||
      upper[0] != expr[0][1] || !upper[0].is_deterministic())
    return nullptr;
  const Ints low = Ints::of(expr[0][0].value());
  const Ints high = Ints::of(upper[1].value() - (upper.op() == Op::less ? 1 : 0));
  if (!low.is_point() || !high.is_point() || low.low() > high.low()) return nullptr;
  Node node{
      .op = Op::logical_and, .type = expr.type(), .is_range_test = true, .operands = {(*this)(upper[0])}};
  node.range = Ints::range(low.low(), high.low());
  return &nodes_.emplace_back(node);
}

const Node* NodeBuilder::operator()(const Expr& expr) {
  if (expr.op() == Op::variable) return &variable_(expr.id());
  if (const Node* test = range_test(expr)) return test;
  if (expr.op() == Op::convert && expr.type().is_integer() && expr[0].type().is_pointer()) {
    const ir::Type word = ir::Type::integer(8 * pointer_bytes_, false);
    if (const std::optional<Expr> offset = offset_from_null(expr[0]))
      return (*this)(Expr::convert(Expr::convert(*offset, word), expr.type()));
  }
  Node node{.op = expr.op(), .type = expr.type(), .id = expr.id(), .real = expr.real()};
  const bool has_constant =
      expr.op() == Op::constant || (expr.op() >= Op::advance && expr.op() <= Op::is_aligned);
  node.range = has_constant ? Ints::of(expr.value()) : Ints::of(expr.type());
  bool has_address = false;
  for (std::size_t index = 0; index < expr.operands().size(); ++index) {
    node.operands[index] = (*this)(expr[index]);
    has_address = has_address || node[index].may_be_address || node[index].type.is_pointer();
  }
  if (expr.type().is_integer()) {
    const bool is_word = expr.type().bits == 8 * pointer_bytes_;
    node.may_be_address =
        expr.op() == Op::read
            ? is_word
            : has_address && (expr.op() == Op::convert ? is_word : keeps_address(expr.op()));
  }
  return &nodes_.emplace_back(node);
}

}  // namespace stratify::values
