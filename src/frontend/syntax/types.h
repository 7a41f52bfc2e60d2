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

/// Equal for the types of any two units that C calls compatible, but for the lengths of arrays and for
/// functions without a prototype. The outermost qualifiers do not count.
std::string type_key(clang::QualType type);

/// Whether the type, or an element or member of it at any depth, meets the test.
bool has_part(clang::QualType type, llvm::function_ref<bool(clang::QualType)> test);

bool has_volatile_part(clang::QualType type);

/// In bytes; 1 for an incomplete type.
std::uint64_t alignment_of(const clang::ASTContext& context, clang::QualType type);

}  // namespace stratify::frontend
