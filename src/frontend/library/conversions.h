#pragma once

#include "frontend/input/format.h"
#include "frontend/translate/part.h"

/// What a conversion of a format takes, and how much it prints.
namespace stratify::frontend {

/// The type of the number that a directive prints or stores.
clang::QualType number_type(const clang::ASTContext& context, const Directive& directive);

/// Whether each conversion finds an argument of its type.
bool has_its_arguments(const clang::ASTContext& context, const Format& format,
                       llvm::ArrayRef<Actual> arguments, bool is_scan);

/// A number of characters. Each bound is monotone in the size of what is printed, so that ranges alone bound
/// it well.
struct Extent {
  Value least;
  Value most;
};

/// The characters of a number, a pointer, a character or `%m`, without padding. In a locale of the program's
/// choice, a separator may take several bytes.
Extent extent_of(const clang::ASTContext& context, BodyBuilder& body, const Directive& directive,
                 llvm::ArrayRef<Actual> arguments, bool has_locale);

/// The least width of the field.
Value width_of(const Directive& directive, llvm::ArrayRef<Actual> arguments);

Value larger_of(const Value& a, const Value& b);

/// The most bytes of one character, in any locale of glibc's.
inline constexpr unsigned max_character_bytes = 6;

}  // namespace stratify::frontend
