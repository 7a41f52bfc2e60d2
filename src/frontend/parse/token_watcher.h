#pragma once

#include <clang/Lex/Preprocessor.h>

#include <map>
#include <optional>
#include <set>

#include "frontend/annotations/acsl.h"
#include "frontend/parse/unit.h"

namespace stratify::frontend {

/// The clauses to report instead of parsing. They are numbered in the order they are met.
struct Rejected {
  std::set<std::size_t> clauses;
  bool all = false;
};

/// Follows the tokens on their way to the parser, to stop at a limit before Clang runs out of stack, and to
/// put the clauses of ACSL comments among them as calls, so that Clang resolves their names and macros.
class TokenWatcher : public clang::CommentHandler {
 public:
  TokenWatcher(clang::Preprocessor& preprocessor, Unit& unit, const Rejected& rejected,
               std::function<unsigned()> scope_depth);
  ~TokenWatcher() override;

  bool HandleComment(clang::Preprocessor& preprocessor, clang::SourceRange comment) override;

  /// The limit that was passed, with its place; empty if none was.
  const std::string& refusal() const { return refusal_; }
  /// Whether a string or character literal in the file goes beyond ASCII.
  bool has_foreign_literal(const std::string& file) const { return with_foreign_literals_.contains(file); }
  std::optional<std::size_t> clause_at(clang::SourceLocation location) const;
  /// The clause that was last put among the tokens.
  std::optional<std::size_t> last_clause() const { return last_inserted_; }

 private:
  struct Call {
    std::size_t index;
    std::string text;
  };

  void watch(clang::Token& token);
  /// Counts the token. Empty unless a limit is passed.
  std::string passed_limit(const clang::Token& token);
  void insert(const std::vector<Call>& calls, std::string_view ending, clang::SourceLocation location);
  void report(std::size_t index, std::string_view reason);
  void drop_preconditions();

  clang::Preprocessor& preprocessor_;
  Unit& unit_;
  const Rejected& rejected_;
  std::function<unsigned()> scope_depth_;
  std::vector<Call> preconditions_;  ///< Waiting for the body of the next function.
  std::map<clang::FileID, std::vector<std::size_t>> inserted_;  ///< The clause on each line.
  std::optional<std::size_t> last_inserted_;

  clang::tok::TokenKind previous_ = clang::tok::semi;
  int brace_depth_ = 0;
  std::size_t tokens_ = 0;
  unsigned parsed_tokens_ = 0;
  std::size_t expansion_tokens_ = 0;
  std::size_t expression_tokens_ = 0;
  std::uintptr_t stack_start_;
  std::string refusal_;
  std::set<std::string> with_foreign_literals_;
};

}  // namespace stratify::frontend
