#pragma once

#include <clang/AST/Expr.h>

#include <optional>

#include "frontend/emit/value.h"
#include "frontend/syntax/types.h"

namespace stratify::frontend {

/// What an lvalue designates.
struct Place {
  clang::QualType type;
  const clang::Expr* source = nullptr;
  std::optional<Value> variable;  ///< Otherwise it is in memory.
  ir::Expr address;
  std::optional<BitField> bits;
  /// The pointer that it is reached through. Without one, it is known to lie within a live object.
  const clang::Expr* pointer = nullptr;
  bool may_be_uninitialized = false;
  /// It starts with a value, so only a copy of unset bytes can make it uninitialised.
  bool is_static = false;
  bool is_read_only = false;  ///< Part of a string literal, or of a variable that is defined const.
  /// The compiler may use an earlier value, or read another memory, so that a read gives any value.
  bool is_unreliable = false;
  bool is_atomic = false;  ///< It is accessed by an atomic operation, whatever its type.
  /// The pointer that it is reached through, and the alignment that its type claims, if that is in doubt.
  std::optional<std::pair<ir::Expr, std::uint64_t>> alignment;
  std::optional<ir::Expr> is_present;  ///< For a weak symbol that the program does not define.
  /// For `argv[i]`: whether it is the null pointer at the end.
  std::optional<ir::Expr> is_terminator;
};

/// The place of `expr`, which is reached through `pointer`.
inline Place through(const clang::Expr* expr, const clang::Expr* pointer, const ir::Expr& address) {
  return {.type = expr->getType(),
          .source = expr,
          .address = address,
          .pointer = pointer,
          .may_be_uninitialized = true};
}

}  // namespace stratify::frontend
