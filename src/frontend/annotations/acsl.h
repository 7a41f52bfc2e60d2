#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

namespace stratify::frontend {

/// One clause of an ACSL annotation.
struct Clause {
  enum class Kind { assertion, precondition, other };

  Kind kind = Kind::other;
  std::size_t begin = 0;  ///< Offsets into the comment.
  std::size_t end = 0;
  std::string text;       ///< The predicate as written, on one line; the whole clause if it is `other`.
  std::string condition;  ///< The predicate in C's syntax. Its brackets balance, and it holds no `;`.
};

/// The clauses of a comment, given with its delimiters; none unless it starts with `//@` or `/*@`.
/// Only what ACSL adds to C is parsed here. Names, types and macros are left to Clang.
std::vector<Clause> parse_annotation(std::string_view comment);

}  // namespace stratify::frontend
