#include "frontend/parse/token_watcher.h"

#include <fmt/format.h>
#include <llvm/ADT/StringExtras.h>

#include "frontend/annotations/acsl.h"

namespace stratify::frontend {
namespace {

namespace tok = clang::tok;

/// Whether the comment at `offset` is on the line of a preprocessing directive.
bool is_in_directive(llvm::StringRef file, std::size_t offset) {
  std::size_t start = file.rfind('\n', offset);
  while (start != llvm::StringRef::npos && start > 0 && file[start - 1] == '\\')
    start = file.rfind('\n', start);
  return file.substr(start + 1).ltrim(" \t").starts_with("#");
}

}  // namespace

TokenWatcher::TokenWatcher(clang::Preprocessor& preprocessor, Unit& unit, const Rejected& rejected,
                           std::function<unsigned()> scope_depth)
    : preprocessor_(preprocessor),
      unit_(unit),
      rejected_(rejected),
      limits_(preprocessor, unit, std::move(scope_depth)) {
  preprocessor_.addCommentHandler(this);
  preprocessor_.setPreprocessToken(true);
  // The token is the parser's own, so it may be changed.
  preprocessor_.setTokenWatcher(
      [this](const clang::Token& token) { watch(const_cast<clang::Token&>(token)); });
}

TokenWatcher::~TokenWatcher() {
  preprocessor_.removeCommentHandler(this);
  preprocessor_.setTokenWatcher(nullptr);
}

void TokenWatcher::watch(clang::Token& token) {
  if (!limits_.count(token) || token.isAnnotation()) return;
  dialect_.see(token);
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
                                          unit_.file_and_line(annotation.begin), annotation.text, reason));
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
