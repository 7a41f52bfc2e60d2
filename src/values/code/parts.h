#pragma once

#include <vector>

#include "ir/flow.h"
#include "ir/source_program.h"

/// What the statements of the source IR read and write.
namespace stratify::values {

/// In the order of the statement's members. Null for one that is missing; the values that a check only shows
/// are left out.
inline std::vector<const ir::Expr*> expressions_of(const ir::Statement& statement) {
  std::vector<const ir::Expr*> found;
  const auto add =
      ir::Overloaded{[&](const ir::Expr& expr) { found.push_back(&expr); },
                     [&](const std::optional<ir::Expr>& expr) { found.push_back(expr ? &*expr : nullptr); }};
  std::visit(
      [&](const auto& part) {
        if constexpr (requires { part.condition; }) add(part.condition);
        if constexpr (requires { part.pointer; }) add(part.pointer);
        if constexpr (requires { part.destination; }) add(part.destination);
        if constexpr (requires { part.source; }) add(part.source);
        if constexpr (requires { part.value; }) add(part.value);
        if constexpr (requires { part.bytes.op(); }) add(part.bytes);
        if constexpr (requires { part.limit; }) add(part.limit);
        if constexpr (requires { part.pointers; })
          std::ranges::for_each(part.pointers, [&](const ir::Expr& each) { add(each); });
        if constexpr (requires { part.callee; }) {
          add(part.callee);
          for (const ir::Argument& argument : part.arguments) add(argument.value);
        }
      },
      statement);
  return found;
}

/// The variable that a statement gives a new value, or `none`.
inline VarId target_of(const ir::Statement& statement) {
  return std::visit(
      [](const auto& part) -> VarId {
        if constexpr (requires { part.target; }) return part.target;
        if constexpr (requires { part.result; }) return part.result;
        if constexpr (std::is_same_v<decltype(part), const ir::Declare&>) return part.variable;
        return ir::none;
      },
      statement);
}

inline VarSet reads_of(const ir::Statement& statement) {
  VarSet reads;
  if (const auto* check = std::get_if<ir::CheckInitialized>(&statement)) reads.push_back(check->variable);
  for (const ir::Expr* expr : expressions_of(statement)) {
    if (expr != nullptr) ir::collect_variables(*expr, reads);
  }
  normalize(reads);
  return reads;
}

}  // namespace stratify::values
