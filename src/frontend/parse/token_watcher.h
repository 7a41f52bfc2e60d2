#pragma once

#include <clang/Lex/Preprocessor.h>

#include <map>
#include <optional>
#include <set>

#include "frontend/annotations/acsl.h"
#include "frontend/parse/unit.h"

namespace stratify::frontend {

/// Follows the tokens on their way to the parser, to stop at a limit before Clang runs out of stack, and to
/// put the clauses of ACSL comments among them as calls, so that Clang resolves their names and macros.
class TokenWatcher : public clang::CommentHandler {
 public:
  /// Clauses are numbered in the order they are met. Those in `rejected` are reported instead of parsed.
  TokenWatcher(clang::Preprocessor& preprocessor, Unit& unit, const std::set<std::size_t>& rejected);
  ~TokenWatcher() override;

  bool HandleComment(clang::Preprocessor& preprocessor, clang::SourceRange comment) override;

  /// The limit that was passed, with its place; empty if none was.
  const std::string& refusal() const { return refusal_; }
  /// The clause that may have caused an error at `location`, which is being reported now.
  std::optional<std::size_t> suspect(clang::SourceLocation location) const;

 private:
  struct Call {
    std::size_t index;
    std::string text;
  };

  void watch(clang::Token& token);
  void enforce_limits(const clang::Token& token);
  void insert(const std::vector<Call>& calls, std::string_view ending, clang::SourceLocation location);
  void report(std::size_t index, std::string_view reason);
  void drop_preconditions();

  clang::Preprocessor& preprocessor_;
  Unit& unit_;
  const std::set<std::size_t>& rejected_;
  std::vector<Call> preconditions_;  ///< Waiting for the body of the next function.
  std::map<clang::FileID, std::vector<std::size_t>> inserted_;  ///< The clause on each line.
  std::optional<std::size_t> last_inserted_;
  std::size_t tokens_at_last_insertion_ = 0;

  clang::tok::TokenKind previous_ = clang::tok::semi;
  int brace_depth_ = 0;
  std::size_t tokens_ = 0;
  std::size_t expression_tokens_ = 0;
  std::uintptr_t stack_start_;
  std::string refusal_;
};

}  // namespace stratify::frontend
