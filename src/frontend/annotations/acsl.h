#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

namespace stratify::frontend {

/// One clause of an ACSL annotation.
struct Clause {
  enum class Kind { assertion, precondition, postcondition, frame, other };

  Kind kind = Kind::other;
  std::size_t begin = 0;  ///< Offsets into the comment.
  std::size_t end = 0;
  std::string text;  ///< The predicate as written, on one line; the whole clause if it is `other`.
  /// The predicate in C's syntax. Its brackets balance, and it holds no `;`. A predicate on memory, such as
  /// `\valid`, is a call to `__stratify_valid`, with three arguments for each range: a pointer, and the first
  /// and last index. For a frame, this is `__stratify_assigns` of such ranges.
  std::string condition;
  std::vector<std::string>
      olds;               ///< The operands of `\old`, which the condition calls `__stratify_old0` and so on.
  bool is_frame = false;  ///< Also if it is not understood.
};

/// The clauses of a comment, given with its delimiters; none unless it starts with `//@` or `/*@`.
/// Only what ACSL adds to C is parsed here. Names, types and macros are left to Clang.
std::vector<Clause> parse_annotation(std::string_view comment);

}  // namespace stratify::frontend
