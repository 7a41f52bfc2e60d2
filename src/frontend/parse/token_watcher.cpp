#include "frontend/parse/token_watcher.h"

#include <fmt/format.h>
#include <llvm/ADT/StringExtras.h>

#include "frontend/limits.h"

namespace stratify::frontend {
namespace {

namespace tok = clang::tok;

/// A statement opens one scope, and its body another.
constexpr unsigned scopes_per_level = 2;

/// Whether the comment at `offset` is on the line of a preprocessing directive.
bool is_in_directive(llvm::StringRef file, std::size_t offset) {
  std::size_t start = file.rfind('\n', offset);
  while (start != llvm::StringRef::npos && start > 0 && file[start - 1] == '\\')
    start = file.rfind('\n', start);
  return file.substr(start + 1).ltrim(" \t").starts_with("#");
}

std::uintptr_t stack_position() { return reinterpret_cast<std::uintptr_t>(__builtin_frame_address(0)); }

}  // namespace

TokenWatcher::TokenWatcher(clang::Preprocessor& preprocessor, Unit& unit, const Rejected& rejected,
                           std::function<unsigned()> scope_depth)
    : preprocessor_(preprocessor),
      unit_(unit),
      rejected_(rejected),
      scope_depth_(std::move(scope_depth)),
      stack_start_(stack_position()) {
  preprocessor_.addCommentHandler(this);
  preprocessor_.setPreprocessToken(true);
  // The token is the parser's own, and changing it is the only way to make the parser stop.
  preprocessor_.setTokenWatcher(
      [this](const clang::Token& token) { watch(const_cast<clang::Token&>(token)); });
}

TokenWatcher::~TokenWatcher() {
  preprocessor_.removeCommentHandler(this);
  preprocessor_.setTokenWatcher(nullptr);
}

void TokenWatcher::watch(clang::Token& token) {
  // Clang counts only the tokens that reach the parser. The others are in directives and macro arguments.
  if (std::exchange(parsed_tokens_, preprocessor_.getTokenCount()) == preprocessor_.getTokenCount()) {
    if (token.getLocation().isMacroID()) ++expansion_tokens_;
    // The preprocessor cannot be told to stop, so this unwinds it, at the cost of what it has allocated.
    if (const std::string cause = refusal_.empty() ? passed_limit(token) : ""; !cause.empty())
      throw InputError(cause);
    return;
  }
  expansion_tokens_ = 0;
  expression_tokens_ = token.isOneOf(tok::kw_case, tok::semi, tok::comma, tok::l_brace, tok::r_brace)
                           ? 0
                           : expression_tokens_ + 1;
  if (refusal_.empty()) refusal_ = passed_limit(token);
  if (!refusal_.empty()) {
    token.setKind(tok::eof);
    return;
  }
  if (token.isAnnotation()) return;
  if (brace_depth_ == 0 && !preconditions_.empty()) {
    if (token.is(tok::l_brace) && previous_ == tok::r_paren) {
      insert(std::exchange(preconditions_, {}), ";", token.getLocation());
    } else if (token.isOneOf(tok::l_brace, tok::semi, tok::eof)) {
      drop_preconditions();
    }
  }
  if (token.isLiteral() && token.getLiteralData() != nullptr &&
      !llvm::isASCII({token.getLiteralData(), token.getLength()}))
    with_foreign_literals_.insert(
        unit_.position(preprocessor_.getSourceManager().getSpellingLoc(token.getLocation())).file);
  if (token.is(tok::l_brace)) ++brace_depth_;
  if (token.is(tok::r_brace)) --brace_depth_;
  previous_ = token.getKind();
}

std::string TokenWatcher::passed_limit(const clang::Token& token) {
  std::string cause;
  if (++tokens_ > limits::tokens) {
    cause = fmt::format("the file expands to more than the limit of {} tokens", limits::tokens);
  } else if (expression_tokens_ > limits::expression_tokens) {
    cause = fmt::format("an expression is longer than the limit of {} tokens", limits::expression_tokens);
  } else if (expansion_tokens_ > limits::expansion_tokens) {
    cause = fmt::format("a macro expands to more than the limit of {} tokens", limits::expansion_tokens);
  } else if (stack_start_ - stack_position() > limits::stack_bytes / 4 ||
             scope_depth_() > scopes_per_level * limits::syntax_depth) {
    cause = fmt::format("the code is nested deeper than the limit of {} levels", limits::syntax_depth);
  } else {
    return "";
  }
  return fmt::format("{}: {}", to_string(unit_.position(token.getLocation())), cause);
}

bool TokenWatcher::HandleComment(clang::Preprocessor& preprocessor, clang::SourceRange comment) {
  const clang::SourceManager& sources = preprocessor.getSourceManager();
  const std::string_view text(sources.getCharacterData(comment.getBegin()),
                              sources.getCharacterData(comment.getEnd()));
  if (text.size() < 3 || text[2] != '@' || sources.isInSystemHeader(comment.getBegin())) return false;

  const auto [file, start] = sources.getDecomposedLoc(comment.getBegin());
  const bool is_in_text = !is_in_directive(sources.getBufferData(file), start);
  const bool starts_statement =
      previous_ == tok::semi || previous_ == tok::l_brace || previous_ == tok::r_brace;
  const bool is_substatement = previous_ == tok::r_paren || previous_ == tok::kw_else ||
                               previous_ == tok::kw_do || previous_ == tok::colon;
  const bool is_in_code = brace_depth_ > 0 && (starts_statement || is_substatement);

  std::vector<Call> assertions;
  for (const Clause& clause : parse_annotation(text)) {
    const std::size_t index = unit_.annotations.size();
    const auto at = [&](std::size_t offset) {
      return comment.getBegin().getLocWithOffset(static_cast<int>(offset));
    };
    unit_.annotations.push_back({at(clause.begin), at(clause.end), abbreviate(clause.text)});
    const bool is_allowed = is_in_text && !rejected_.all && !rejected_.clauses.contains(index);
    if (is_allowed && clause.kind == Clause::Kind::assertion && is_in_code) {
      assertions.push_back({index, fmt::format("__stratify_annotation({}, ({}))", index, clause.condition)});
    } else if (is_allowed && clause.kind == Clause::Kind::precondition && brace_depth_ == 0) {
      preconditions_.push_back(
          {index, fmt::format("__stratify_requires({}, ({}))", index, clause.condition)});
    } else {
      report(index, "is not understood");
    }
  }
  if (assertions.empty()) return false;

  // Where C takes one statement, the assertion and the statement that follows it must together be one.
  const char* next = text.data() + text.size();
  while (llvm::isSpace(*next)) ++next;
  const bool is_prefix = is_substatement && *next != '}';
  for (Call& call : assertions)
    call.text = is_prefix ? fmt::format("if ({})", call.text) : "(void)" + call.text;
  insert(assertions, is_prefix ? "; else" : ";", comment.getBegin());
  return true;
}

void TokenWatcher::insert(const std::vector<Call>& calls, std::string_view ending,
                          clang::SourceLocation location) {
  std::string text;
  std::vector<std::size_t> lines;
  for (const Call& call : calls) {
    text.append(call.text).append(ending).append("\n");
    lines.push_back(call.index);
  }
  clang::SourceManager& sources = preprocessor_.getSourceManager();
  const clang::FileID file = sources.createFileID(llvm::MemoryBuffer::getMemBufferCopy(text, "<annotation>"),
                                                  clang::SrcMgr::C_User, 0, 0, sources.getFileLoc(location));
  last_inserted_ = lines.back();
  inserted_[file] = std::move(lines);
  preprocessor_.EnterSourceFile(file, nullptr, location);
}

void TokenWatcher::report(std::size_t index, std::string_view reason) {
  const Annotation& annotation = unit_.annotations[index];
  unit_.assumptions.push_back(fmt::format("{}: the annotation '{}' {}, and is ignored",
                                          to_string(unit_.position(annotation.begin)), annotation.text,
                                          reason));
}

void TokenWatcher::drop_preconditions() {
  for (const Call& call : std::exchange(preconditions_, {}))
    report(call.index, "is not on a function definition");
}

std::optional<std::size_t> TokenWatcher::clause_at(clang::SourceLocation location) const {
  const clang::SourceManager& sources = preprocessor_.getSourceManager();
  if (location.isValid()) {
    const auto [file, offset] = sources.getDecomposedExpansionLoc(location);
    if (const auto found = inserted_.find(file); found != inserted_.end())
      return found
          ->second[std::min<std::size_t>(sources.getLineNumber(file, offset), found->second.size()) - 1];
  }
  return std::nullopt;
}

}  // namespace stratify::frontend
