#pragma once

#include <clang/Lex/Preprocessor.h>

#include <map>
#include <optional>
#include <set>

#include "frontend/annotations/acsl.h"
#include "frontend/parse/dialect.h"
#include "frontend/parse/token_limits.h"
#include "frontend/parse/unit.h"

namespace stratify::frontend {

/// The clauses to report instead of parsing. They are numbered in the order they are met.
struct Rejected {
  std::set<std::size_t> clauses;
  bool all = false;
};

/// Follows the tokens on their way to the parser, and puts the clauses of ACSL comments among them as calls,
/// so that Clang resolves their names and macros. Clang allows one watcher, so this one also feeds the
/// limits.
class TokenWatcher : public clang::CommentHandler {
 public:
  TokenWatcher(clang::Preprocessor& preprocessor, Unit& unit, const Rejected& rejected,
               std::function<unsigned()> scope_depth);
  ~TokenWatcher() override;

  bool HandleComment(clang::Preprocessor& preprocessor, clang::SourceRange comment) override;

  const TokenLimits& limits() const { return limits_; }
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
  void insert(const std::vector<Call>& calls, std::string_view ending, clang::SourceLocation location);
  void report(std::size_t index, std::string_view reason);
  void follow_declaration(const clang::Token& token);
  /// Puts the waiting clauses among the tokens, if what was just declared is a function.
  void insert_contract(clang::SourceLocation location);
  std::vector<Call> array_clauses(const clang::FunctionDecl* function);

  clang::Preprocessor& preprocessor_;
  Unit& unit_;
  const Rejected& rejected_;
  TokenLimits limits_;
  GccDialect dialect_{preprocessor_, unit_};
  /// The contract that waits for the end of the next declaration.
  struct {
    std::vector<Call> clauses;
    bool lost_a_frame = false;
    bool has_static_array = false;
    bool is_in_body = false;
    bool is_due = false;
    clang::SourceLocation start;
  } waiting_;
  const clang::Decl* last_seen_ = nullptr;
  std::map<clang::FileID, std::vector<std::size_t>> inserted_;  ///< The clause on each line.
  std::optional<std::size_t> last_inserted_;

  clang::tok::TokenKind previous_ = clang::tok::semi;
  int brace_depth_ = 0;
  std::set<std::string> with_foreign_literals_;
};

}  // namespace stratify::frontend
