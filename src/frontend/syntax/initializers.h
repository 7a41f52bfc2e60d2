#pragma once

#include <clang/AST/Expr.h>

#include "frontend/syntax/types.h"

namespace stratify::frontend {

/// A part of an object that an initialiser sets with one expression: a scalar, a string or a whole struct.
struct InitializedPart {
  Member member;
  clang::QualType type;
  const clang::Expr* value;  ///< Null for zeros that replace an earlier part.
};

/// Visits the parts in order. The members that are not visited are zero.
void for_each_part(const clang::ASTContext& context, const InitializedPart& whole,
                   llvm::function_ref<void(const InitializedPart&)> visit);

/// Whole bytes that an initialiser list leaves unspecified: padding, or the rest of a union.
struct Gap {
  std::uint64_t offset;
  std::uint64_t bytes;
  bool follows_characters;  ///< An array of them ends where it starts.
};

void for_each_gap(const clang::ASTContext& context, const InitializedPart& whole,
                  llvm::function_ref<void(const Gap&)> visit);

/// The string that `expr` is, if it is a literal or `__func__`.
const clang::StringLiteral* as_string(const clang::Expr* expr);

}  // namespace stratify::frontend
