#include "frontend/translate/order.h"

#include <fmt/format.h>

#include "frontend/translate/checks.h"

namespace stratify::frontend {

namespace {

using Order = std::vector<std::size_t>;

/// Each order is a copy of the operands' code, and orders nest.
constexpr std::size_t max_copies = 24;
constexpr std::size_t max_permuted_operands = 3;

std::vector<Order> orders_of(Order operands) {
  if (operands.size() > max_permuted_operands) return {operands, {operands.rbegin(), operands.rend()}};
  std::vector<Order> orders;
  do {
    orders.push_back(operands);
  } while (std::ranges::next_permutation(operands).found);
  return orders;
}

/// A loop or a label must have one place in the graph.
bool can_be_copied(const clang::Expr* expr) {
  bool can = true;
  for_each_node(expr, [&](const clang::Stmt* node) {
    can = can && !isa<clang::ForStmt, clang::WhileStmt, clang::DoStmt, clang::LabelStmt>(node);
  });
  return can;
}

/// Whether the two lvalues are written alike, and so are one place.
bool is_same_place(const clang::ASTContext& context, const clang::Expr* a, const clang::Expr* b) {
  a = a->IgnoreParens();
  b = b->IgnoreParens();
  if (a->getStmtClass() != b->getStmtClass()) return false;
  if (named_variable(a) != nullptr) return named_variable(a) == named_variable(b);
  bool is_steady = true;
  for_each_node(a, [&](const clang::Stmt* node) {
    is_steady = is_steady && assigned_lvalue(node) == nullptr &&
                !isa<clang::CallExpr, clang::VAArgExpr, clang::AtomicExpr, clang::CompoundLiteralExpr>(node);
  });
  llvm::FoldingSetNodeID first;
  llvm::FoldingSetNodeID second;
  a->Profile(first, context, /*Canonical=*/true);
  b->Profile(second, context, /*Canonical=*/true);
  return is_steady && first == second;
}

bool is_among(const clang::ASTContext& context, const clang::Expr* place,
              llvm::ArrayRef<const clang::Expr*> places) {
  return llvm::any_of(places, [&](const clang::Expr* other) { return is_same_place(context, place, other); });
}

/// Whether evaluating `code` may read or write the place.
bool uses(const clang::ASTContext& context, const clang::Stmt* code, const clang::Expr* place) {
  if (code == nullptr || isa<clang::UnaryExprOrTypeTraitExpr>(code)) return false;
  if (const auto* expr = dyn_cast<clang::Expr>(code)) code = expr->IgnoreParens();
  const auto* read = dyn_cast<clang::ImplicitCastExpr>(code);
  const clang::Expr* lvalue = read != nullptr && read->getCastKind() == clang::CK_LValueToRValue
                                  ? read->getSubExpr()
                                  : assigned_lvalue(code);
  return (lvalue != nullptr && is_same_place(context, lvalue, place)) ||
         llvm::any_of(code->children(),
                      [&](const clang::Stmt* child) { return uses(context, child, place); });
}

/// Whether a store to the place may still be pending when `expr` has its value.
bool leaves_store_pending(const clang::ASTContext& context, const clang::Expr* expr,
                          const clang::Expr* place) {
  expr = expr->IgnoreParens();
  if (isa<clang::CallExpr, clang::StmtExpr, clang::UnaryExprOrTypeTraitExpr>(expr)) return false;
  if (const clang::Expr* lvalue = assigned_lvalue(expr);
      lvalue != nullptr && is_same_place(context, lvalue, place))
    return true;
  const auto* binary = dyn_cast<clang::BinaryOperator>(expr);
  const bool has_sequence_point = isa<clang::AbstractConditionalOperator>(expr) ||
                                  (binary != nullptr && (binary->isLogicalOp() || binary->isCommaOp()));
  return llvm::any_of(llvm::drop_begin(expr->children(), has_sequence_point ? 1 : 0),
                      [&](const clang::Stmt* child) {
                        return isa_and_nonnull<clang::Expr>(child) &&
                               leaves_store_pending(context, cast<clang::Expr>(child), place);
                      });
}

}  // namespace

// C leaves the order of operands open, and compilers differ. Where a call may write what another operand
// uses, each order becomes a branch.
std::vector<Value> EvaluationOrder::evaluate(llvm::ArrayRef<const clang::Expr*> operands,
                                             llvm::function_ref<Value(std::size_t)> evaluate_operand) {
  std::vector<Effects> effects(operands.size());
  std::vector<Effects> others(operands.size());
  if (!is_exact()) {
    check_unsequenced(operands);
    Effects before;
    Effects after;
    for (std::size_t i = 0; i < operands.size(); ++i) {
      effects[i] = linker_.effects().of(unit_, facts_, operands[i]);
      others[i] = before;
      before |= effects[i];
    }
    for (std::size_t i = operands.size(); i-- > 0; after |= effects[i]) others[i] |= after;
  }
  std::vector<Value> values(operands.size());
  Order contested;
  // Calls come last, since one that does not return would hide the errors of the operands after it.
  for (const bool has_call : {false, true}) {
    for (std::size_t i = 0; i < operands.size(); ++i) {
      if (effects[i].has_call != has_call) continue;
      if (effects[i].conflicts_with(others[i])) {
        contested.push_back(i);
      } else {
        values[i] = evaluate_operand(i);
      }
    }
  }
  std::ranges::sort(contested);
  if (contested.empty()) return values;

  std::vector<Order> orders = orders_of(contested);
  const bool is_copied =
      copies_ * orders.size() <= max_copies &&
      std::ranges::all_of(contested, [&](std::size_t i) { return can_be_copied(operands[i]); });
  if (!is_copied || contested.size() > max_permuted_operands)
    program_.assume(fmt::format(
        "{}: operands that may affect each other are evaluated in the order written{}",
        file_and_line(site(operands[contested[0]]).begin), is_copied ? ", or in its reverse" : ""));
  if (!is_copied) orders.resize(1);

  const ir::BlockId start = body_.current();
  std::vector<Arms> arms(operands.size());
  std::vector<ir::BlockId> ends;
  copies_ *= orders.size();
  for (const Order& order : orders) {
    body_.continue_in(body_.fork(start));
    for (const std::size_t i : order) values[i] = evaluate_operand(i);
    for (const std::size_t i : order) arms[i].emplace_back(body_.current(), values[i]);
    ends.push_back(body_.current());
  }
  copies_ /= orders.size();
  for (const std::size_t i : contested) values[i] = body_.unify(arms[i]);
  body_.join(ends);
  return values;
}

EvaluationOrder::Lvalues EvaluationOrder::assigned_in(const clang::Stmt* code) {
  if (code == nullptr || isa<clang::UnaryExprOrTypeTraitExpr>(code)) return {};
  if (const auto* expr = dyn_cast<clang::Expr>(code)) code = expr->IgnoreParens();
  if (const auto known = assigned_.find(code); known != assigned_.end()) return known->second;
  Lvalues places;
  if (const clang::Expr* lvalue = assigned_lvalue(code)) places.push_back(lvalue->IgnoreParens());
  for (const clang::Stmt* child : code->children())
    for (const clang::Expr* place : assigned_in(child))
      if (!is_among(context_, place, places)) places.push_back(place);
  return assigned_[code] = places;
}

void EvaluationOrder::check_unsequenced(llvm::ArrayRef<const clang::Expr*> operands) {
  for (const clang::Expr* writer : operands)
    for (const clang::Expr* place : assigned_in(writer))
      if (llvm::any_of(operands, [&](const clang::Expr* other) {
            return other != writer && uses(context_, other, place);
          }))
        report_unsequenced(writer, place);
}

void EvaluationOrder::check_sequenced(const clang::BinaryOperator* assignment) {
  const clang::Expr* place = assignment->getLHS()->IgnoreParens();
  if (is_among(context_, place, assigned_in(assignment->getRHS())) &&
      (assignment->isCompoundAssignmentOp() || leaves_store_pending(context_, assignment->getRHS(), place)))
    report_unsequenced(assignment, place);
}

void EvaluationOrder::report_unsequenced(const clang::Expr* where, const clang::Expr* place) {
  const clang::VarDecl* variable = named_variable(place);
  const std::string name = variable != nullptr ? variable->getName().str() : text(place);
  checks().require_defined(site(where), ir::Expr(),
                           fmt::format("the uses of '{}' are in a defined order", name),
                           fmt::format("'{}' is changed and used with no order between the two", name));
}

}  // namespace stratify::frontend
