#include "frontend/parse/token_limits.h"

#include <fmt/format.h>

#include "frontend/limits.h"

namespace stratify::frontend {
namespace {

/// A statement opens one scope, and its body another.
constexpr unsigned scopes_per_level = 2;

std::uintptr_t stack_position() { return reinterpret_cast<std::uintptr_t>(__builtin_frame_address(0)); }

}  // namespace

TokenLimits::TokenLimits(const clang::Preprocessor& preprocessor, const Unit& unit,
                         std::function<unsigned()> scope_depth)
    : preprocessor_(preprocessor),
      unit_(unit),
      scope_depth_(std::move(scope_depth)),
      stack_start_(stack_position()) {}

bool TokenLimits::count(clang::Token& token) {
  namespace tok = clang::tok;
  // Clang counts only the tokens that reach the parser. The others are in directives and macro arguments.
  if (std::exchange(parsed_tokens_, preprocessor_.getTokenCount()) == preprocessor_.getTokenCount()) {
    if (token.getLocation().isMacroID()) ++expansion_tokens_;
    // The preprocessor cannot be told to stop, so this unwinds it, at the cost of what it has allocated.
    if (const std::string cause = refusal_.empty() ? passed_limit(token) : ""; !cause.empty())
      throw InputError(cause);
    return false;
  }
  expansion_tokens_ = 0;
  expression_tokens_ = token.isOneOf(tok::kw_case, tok::semi, tok::comma, tok::l_brace, tok::r_brace)
                           ? 0
                           : expression_tokens_ + 1;
  if (refusal_.empty()) refusal_ = passed_limit(token);
  if (!refusal_.empty()) token.setKind(tok::eof);
  return refusal_.empty();
}

std::string TokenLimits::passed_limit(const clang::Token& token) {
  std::string cause;
  if (++tokens_ > limits::tokens) {
    cause = fmt::format("the file expands to more than the limit of {} tokens", limits::tokens);
  } else if (expression_tokens_ > limits::expression_tokens) {
    cause = fmt::format("an expression is longer than the limit of {} tokens", limits::expression_tokens);
  } else if (expansion_tokens_ > limits::expansion_tokens) {
    cause = fmt::format("a macro expands to more than the limit of {} tokens", limits::expansion_tokens);
  } else if (stack_start_ - stack_position() > limits::stack_bytes / 4 ||
             scope_depth_() > scopes_per_level * limits::syntax_depth) {
    cause = limits::too_deep();
  } else {
    return "";
  }
  return fmt::format("{}: {}", unit_.file_and_line(token.getLocation()), cause);
}

}  // namespace stratify::frontend
