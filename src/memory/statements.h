#pragma once

#include <type_traits>
#include <variant>
#include <vector>

#include "ir/numeric_program.h"

/// Walks over the parts of a statement, be it a step of an expanded program or a numeric instruction.
namespace stratify::memory {

using ir::BlockId;
using ir::Expr;
using ir::FunctionId;
using ir::none;
using ir::Op;
using ir::ProcedureId;
using ir::Type;

/// Calls `visit` on each expression of a statement, which it may change unless the statement is constant.
template <typename Statement, typename Visit>
void for_each_expression(Statement& statement, const Visit& visit) {
  const auto visit_optional = [&](auto& expr) {
    if constexpr (std::is_same_v<std::remove_cvref_t<decltype(expr)>, Expr>) {
      visit(expr);
    } else if (expr) {
      visit(*expr);
    }
  };
  std::visit(
      [&](auto& part) {
        if constexpr (requires { part.value; }) visit_optional(part.value);
        if constexpr (requires { part.condition; }) visit(part.condition);
        if constexpr (requires { part.pointer; }) visit(part.pointer);
        if constexpr (requires { part.destination; }) visit(part.destination);
        if constexpr (requires { part.source; }) visit(part.source);
        if constexpr (requires { part.index; }) visit(part.index);
        if constexpr (requires { part.bytes.op(); }) visit(part.bytes);
        if constexpr (requires { part.limit; }) visit_optional(part.limit);
        if constexpr (requires { part.shown; }) {
          for (auto& shown : part.shown) visit(shown.value);
        } else if constexpr (requires { part.arguments; }) {
          for (auto& argument : part.arguments) visit(argument);
        } else if constexpr (requires { part.pointers; }) {
          for (auto& pointer : part.pointers) visit(pointer.value);
        }
      },
      statement);
}

/// Calls `visit` on each scalar variable that a statement assigns.
template <typename Statement, typename Visit>
void for_each_target(Statement& statement, const Visit& visit) {
  std::visit(
      [&](auto& part) {
        if constexpr (requires { part.target; }) {
          if (part.target != none) visit(part.target);
        } else if constexpr (requires { part.targets; }) {
          for (auto& target : part.targets) visit(target);
        }
      },
      statement);
}

/// The variables and tables in the expressions of a statement, with repeats. Unlike `ir::collect_reads`, this
/// counts the values that a check only shows.
template <typename Statement>
std::vector<VarId> reads_of(const Statement& statement) {
  std::vector<VarId> reads;
  for_each_expression(statement, [&](const Expr& expr) { ir::collect_variables(expr, reads); });
  return reads;
}

}  // namespace stratify::memory
