#include "frontend/parse/token_watcher.h"

#include <clang/AST/Decl.h>
#include <fmt/format.h>
#include <llvm/ADT/StringExtras.h>

#include "frontend/versions/syntax.h"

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

/// A contract with more clauses is ignored from there on.
constexpr std::size_t max_clauses = 500;

std::string call_for(std::size_t index, const Clause& clause) {
  std::string text = "{ ";
  for (const auto& [number, old] : llvm::enumerate(clause.olds))
    text += fmt::format("__auto_type __stratify_old{} = {}; ", number, old);
  const char* name = clause.kind == Clause::Kind::precondition ? "requires"
                     : clause.is_frame                         ? "frame"
                                                               : "ensures";
  return text + fmt::format("__stratify_{}({}, {}); }}", name, index, clause.condition);
}

std::string declaration_of(clang::QualType type, const std::string& name,
                           const clang::PrintingPolicy& policy) {
  std::string text;
  llvm::raw_string_ostream stream(text);
  type.print(stream, policy, name);
  return text;
}

/// The parameters of the function, and one for its result.
std::string holder_parameters(const clang::FunctionDecl* function) {
  const clang::ASTContext& context = function->getASTContext();
  std::string text;
  for (const clang::ParmVarDecl* parameter : function->parameters()) {
    const std::string name = parameter->getName().empty()
                                 ? fmt::format("__stratify_parameter{}", parameter->getFunctionScopeIndex())
                                 : parameter->getName().str();
    const auto* decayed = dyn_cast<clang::DecayedType>(parameter->getType());
    text += declaration_of(decayed != nullptr ? decayed->getDecayedType() : parameter->getType(), name,
                           context.getPrintingPolicy()) +
            ", ";
  }
  const clang::QualType result = function->getReturnType();
  return text + (result->isVoidType()
                     ? "int __stratify_no_result"
                     : declaration_of(result, "__stratify_result", context.getPrintingPolicy()));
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
  follow_declaration(token);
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
    } else if (is_allowed && clause.kind != Clause::Kind::assertion && clause.kind != Clause::Kind::other &&
               brace_depth_ == 0 && waiting_.clauses.size() < max_clauses) {
      if (waiting_.clauses.empty()) waiting_.start = comment.getBegin();
      waiting_.clauses.push_back({index, call_for(index, clause)});
    } else {
      waiting_.lost_a_frame = waiting_.lost_a_frame || (clause.is_frame && brace_depth_ == 0);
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

// Clang has made the declaration only once it asks for the token after it, so an empty declaration is put
// there first.
void TokenWatcher::follow_declaration(const clang::Token& token) {
  const clang::SourceManager& sources = preprocessor_.getSourceManager();
  if (brace_depth_ == 0 && token.is(tok::kw_static) && !rejected_.all &&
      !sources.isInSystemHeader(token.getLocation()) &&
      llvm::is_contained({tok::l_square, tok::kw_const, tok::kw_restrict, tok::kw_volatile}, previous_)) {
    waiting_.has_static_array = true;
    if (waiting_.clauses.empty()) waiting_.start = {};
  }
  if (waiting_.clauses.empty() && !waiting_.has_static_array) {
    if (token.isOneOf(tok::semi, tok::l_brace)) waiting_ = {};
  } else if (waiting_.is_due || token.is(tok::eof)) {
    insert_contract(token.getLocation());
  } else if (brace_depth_ == 0 && token.is(tok::l_brace)) {
    waiting_.is_in_body = previous_ == tok::r_paren;
  } else if (waiting_.is_in_body ? brace_depth_ == 1 && token.is(tok::r_brace)
                                 : brace_depth_ == 0 && token.is(tok::semi)) {
    waiting_.is_due = true;
    insert({{waiting_.clauses.empty() ? unit_.annotations.size() : waiting_.clauses[0].index, ""}}, ";",
           token.getLocation());
  }
}

void TokenWatcher::insert_contract(clang::SourceLocation location) {
  auto contract = std::exchange(waiting_, {});
  const clang::FunctionDecl* function = nullptr;
  for (const clang::Decl* decl =
           last_seen_ != nullptr ? last_seen_ : *unit_.context->getTranslationUnitDecl()->decls_begin();
       decl != nullptr; decl = decl->getNextDeclInContext()) {
    last_seen_ = decl;
    if (isa<clang::FunctionDecl, clang::VarDecl, clang::TypedefDecl>(decl) && !decl->isImplicit())
      function = dyn_cast<clang::FunctionDecl>(decl);
  }
  if (!contract.is_due || function == nullptr ||
      (contract.start.isValid() &&
       preprocessor_.getSourceManager().isBeforeInTranslationUnit(function->getLocation(), contract.start))) {
    for (const Call& call : contract.clauses) report(call.index, "is not on a function");
    return;
  }
  std::vector<Call> calls = array_clauses(function);
  llvm::append_range(calls, contract.clauses);
  if (calls.empty()) return;
  const std::string holder = fmt::format("__stratify_contract{}", unit_.contracts.size());
  unit_.contracts.push_back({function, holder, contract.lost_a_frame});
  calls.front().text.insert(0, fmt::format("static void {}({}) {{ ", holder, holder_parameters(function)));
  calls.back().text += " }";
  insert(calls, "", location);
}

std::vector<TokenWatcher::Call> TokenWatcher::array_clauses(const clang::FunctionDecl* function) {
  std::vector<Call> calls;
  for (const clang::ParmVarDecl* parameter : function->parameters()) {
    const clang::ArrayType* array = unit_.context->getAsArrayType(parameter->getOriginalType());
    if (array == nullptr || array->getSizeModifier() != clang::ArraySizeModifier::Static ||
        parameter->getName().empty())
      continue;
    std::string count;
    llvm::raw_string_ostream stream(count);
    if (const auto* fixed = dyn_cast<clang::ConstantArrayType>(array)) stream << element_count(fixed);
    if (const auto* variable = dyn_cast<clang::VariableArrayType>(array))
      variable->getSizeExpr()->printPretty(stream, nullptr, unit_.context->getPrintingPolicy());
    const std::size_t index = unit_.annotations.size();
    const std::string name = parameter->getName().str();
    unit_.annotations.push_back({parameter->getBeginLoc(), parameter->getEndLoc(),
                                 abbreviate(fmt::format("{}[static {}]", name, count))});
    if (rejected_.clauses.contains(index) || count.find('\n') != std::string::npos) {
      report(index, "is not understood");
    } else {
      calls.push_back(
          {index, fmt::format("{{ __stratify_elements({}, __stratify_valid(0, {}, 0, ({}) - 1)); }}", index,
                              name, count)});
    }
  }
  return calls;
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
