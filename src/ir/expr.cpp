#include "ir/expr.h"

#include <bit>
#include <optional>

#include "ir/fold.h"

namespace stratify::ir {
namespace {

Type result_type(Op op, const std::vector<Expr>& operands) {
  if (op >= Op::less && op <= Op::logical_or) return Type::boolean();
  if (op >= Op::same_object && op <= Op::is_known) return Type::boolean();
  if (op == Op::distance) return Type::unbounded();
  if (op == Op::select && operands[1].type() == operands[2].type()) return operands[1].type();
  const Type type = operands[op == Op::select ? 1 : 0].type();
  return type.is_integer() ? Type::unbounded() : type;
}

}  // namespace

Expr::Expr(Node node) {
  node.is_deterministic = node.op != Op::any && node.op != Op::between;
  for (const Expr& operand : node.operands) {
    node.size = std::min(node.size + operand.size(), std::uint32_t{1} << 30);
    node.is_deterministic = node.is_deterministic && operand.is_deterministic();
  }
  node_ = std::make_shared<const Node>(std::move(node));
}

Expr::Expr() : Expr(Node{}) {}

Expr Expr::constant(const Integer& value) { return Expr(Node{.value = value}); }

Expr Expr::real(double value, Type type) { return Expr(Node{.type = type, .real = value}); }

Expr Expr::variable(VarId id, Type type) { return Expr(Node{.op = Op::variable, .type = type, .id = id}); }

Expr Expr::any(Type type) { return Expr(Node{.op = Op::any, .type = type}); }

Expr Expr::null() { return Expr(Node{.op = Op::null, .type = Type::pointer()}); }

Expr Expr::object_address(ObjectId id) {
  return Expr(Node{.op = Op::object_address, .type = Type::pointer(), .id = id});
}

Expr Expr::function_address(FunctionId id) {
  return Expr(Node{.op = Op::function_address, .type = Type::pointer(), .id = id});
}

Expr Expr::read(VarId table, Type element, Expr index) {
  return Expr(Node{.op = Op::read, .type = element, .id = table, .operands = {std::move(index)}});
}

Expr Expr::convert(Expr operand, Type type) {
  if (std::optional<Expr> folded = fold_conversion(operand, type)) return *folded;
  return Expr(Node{.op = Op::convert, .type = type, .operands = {std::move(operand)}});
}

Expr Expr::make(Op op, std::vector<Expr> operands, const Integer& scale) {
  if (std::optional<Expr> folded = fold(op, operands)) return *folded;
  const Type type = result_type(op, operands);
  return Expr(Node{.op = op, .type = type, .value = scale, .operands = std::move(operands)});
}

Expr Expr::with_operands(std::vector<Expr> operands) const {
  const auto is_same = [](const Expr& a, const Expr& b) { return is_same_node(a, b); };
  if (std::ranges::equal(operands, node_->operands, is_same)) return *this;
  if (op() == Op::read) return read(id(), type(), operands[0]);
  if (op() == Op::convert) return convert(operands[0], type());
  return make(op(), std::move(operands), value());
}

bool operator==(const Expr& a, const Expr& b) {
  if (is_same_node(a, b)) return true;
  return a.op() == b.op() && a.size() == b.size() && a.type() == b.type() && a.id() == b.id() &&
         a.value() == b.value() &&
         std::bit_cast<std::uint64_t>(a.real()) == std::bit_cast<std::uint64_t>(b.real()) &&
         std::ranges::equal(a.operands(), b.operands());
}

void collect_variables(const Expr& expr, std::vector<VarId>& found) {
  if (expr.op() == Op::variable || expr.op() == Op::read) found.push_back(expr.id());
  for (const Expr& operand : expr.operands()) collect_variables(operand, found);
}

VarSet variables_of(const Expr& expr) {
  VarSet found;
  collect_variables(expr, found);
  normalize(found);
  return found;
}

Expr rewrite(const Expr& expr, const std::function<Expr(const Expr&)>& change) {
  std::vector<Expr> operands;  // Empty while none has changed.
  for (std::size_t index = 0; index < expr.operands().size(); ++index) {
    Expr operand = rewrite(expr[index], change);
    if (is_same_node(operand, expr[index])) continue;
    if (operands.empty()) operands.assign(expr.operands().begin(), expr.operands().end());
    operands[index] = std::move(operand);
  }
  return operands.empty() ? change(expr) : change(expr.with_operands(std::move(operands)));
}

}  // namespace stratify::ir
