#pragma once

#include <clang/AST/ASTContext.h>

#include <optional>
#include <vector>

#include "ir/source_program.h"

namespace stratify::frontend {

/// Nothing for `void`, functions and aggregates. Complex numbers and vectors count as aggregates.
std::optional<ir::Type> scalar_type(const clang::ASTContext& context, clang::QualType type);

bool is_aggregate(const clang::ASTContext& context, clang::QualType type);

/// Whether it is a vector of integers or a complex integer.
inline bool has_integer_parts(clang::QualType type) {
  return (type->isVectorType() && type->hasIntegerRepresentation()) || type->isComplexIntegerType();
}

/// Null unless the type is an array, a vector or a complex number.
clang::QualType element_type(const clang::ASTContext& context, clang::QualType type);

bool points_to_const(clang::QualType type);

/// Nothing for an incomplete type or a variable-length array. As in GNU C, `void` and functions have size 1.
std::optional<std::uint64_t> constant_size(const clang::ASTContext& context, clang::QualType type);

/// An object of this type, with its size, fields and qualifiers.
ir::Object describe_object(const clang::ASTContext& context, clang::QualType type);

/// A bit-field within its unit: the smallest run of whole bytes that splits no bit-field.
struct BitField {
  unsigned unit_bytes;
  unsigned shift;  ///< Of its lowest bit, when the unit is read as an unsigned integer.
  ir::Type type;   ///< As wide as the field.
};

struct Member {
  std::uint64_t offset;  ///< In bytes. For a bit-field, that of its unit.
  std::optional<BitField> bits;
};

Member locate(const clang::ASTContext& context, const clang::FieldDecl* field);

Integer to_integer(const llvm::APSInt& value);

/// `any` if the IR does not know the format.
ir::Expr to_real(llvm::APFloat value, ir::Type type);

}  // namespace stratify::frontend
