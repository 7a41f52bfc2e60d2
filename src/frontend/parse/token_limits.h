#pragma once

#include <clang/Lex/Preprocessor.h>

#include <functional>
#include <string>

#include "frontend/parse/unit.h"

namespace stratify::frontend {

/// Stops Clang at the limits of `frontend/limits.h`, before it runs out of stack or memory.
class TokenLimits {
 public:
  TokenLimits(const clang::Preprocessor& preprocessor, const Unit& unit,
              std::function<unsigned()> scope_depth);

  /// Takes every token, and says whether it goes on to the parser. Past a limit it becomes the end of the
  /// file, which is the only way to make the parser stop.
  bool count(clang::Token& token);
  /// The limit that was passed, with its place; empty if none was.
  const std::string& refusal() const { return refusal_; }

 private:
  /// Empty unless this token passes a limit.
  std::string passed_limit(const clang::Token& token);

  const clang::Preprocessor& preprocessor_;
  const Unit& unit_;
  std::function<unsigned()> scope_depth_;
  std::uintptr_t stack_start_;
  std::size_t tokens_ = 0;
  unsigned parsed_tokens_ = 0;
  std::size_t expansion_tokens_ = 0;
  std::size_t expression_tokens_ = 0;
  std::string refusal_;
};

}  // namespace stratify::frontend
