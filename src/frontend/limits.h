#pragma once

#include <cstddef>
#include <string>

/// Input past these limits is refused, so that neither Clang nor the translation can run out of stack.
namespace stratify::frontend::limits {

inline constexpr std::size_t file_bytes = std::size_t{64} << 20;
/// In one translation unit, with those that the preprocessor handles on the way.
inline constexpr std::size_t tokens = 20'000'000;
/// Made while the arguments of one macro, or one directive, are expanded.
inline constexpr std::size_t expansion_tokens = 2'000'000;
/// Between one `;`, `,` or brace and the next.
inline constexpr std::size_t expression_tokens = 50'000;
inline constexpr unsigned bracket_depth = 1'000;
/// Of statements and expressions together. Each `else if`, and each term of a sum, is one level.
inline constexpr unsigned syntax_depth = 5'000;
inline constexpr unsigned loop_depth = 200;

inline std::string too_deep() {
  return "the code is nested deeper than the limit of " + std::to_string(syntax_depth) + " levels";
}

/// The stack that the front end runs on. Only the pages in use take memory.
inline constexpr std::size_t stack_bytes = std::size_t{512} << 20;

}  // namespace stratify::frontend::limits
