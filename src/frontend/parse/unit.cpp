#include "frontend/parse/unit.h"

#include <clang/Basic/SourceManager.h>
#include <clang/Lex/Lexer.h>
#include <llvm/ADT/StringExtras.h>

#include <filesystem>

#include "frontend/input/commands.h"

namespace stratify::frontend {
namespace {

constexpr std::size_t max_text_length = 72;
constexpr unsigned max_printed_nodes = 40;

bool is_continuation_byte(char byte) { return (static_cast<unsigned char>(byte) & 0xC0) == 0x80; }

bool is_small(const clang::Stmt* root) {
  llvm::SmallVector<const clang::Stmt*, max_printed_nodes> nodes{root};
  for (std::size_t i = 0; i < nodes.size() && nodes.size() <= max_printed_nodes; ++i)
    for (const clang::Stmt* child : nodes[i]->children())
      if (child != nullptr) nodes.push_back(child);
  return nodes.size() <= max_printed_nodes;
}

}  // namespace

std::string abbreviate(std::string_view text) {
  std::string line;
  for (const char c : text) {
    if (line.size() >= max_text_length && !is_continuation_byte(c)) return line + "...";
    if (!llvm::isSpace(c)) {
      line += c;
    } else if (!line.ends_with(' ')) {
      line += ' ';
    }
  }
  return line;
}

std::string file_and_line(const Position& position) {
  return position.file + ":" + std::to_string(position.line);
}

std::string Unit::file_and_line(clang::SourceLocation location) const {
  return frontend::file_and_line(position(location));
}

std::string Unit::path_of(llvm::StringRef name) const {
  if (!directory.empty()) return tidy_path(std::filesystem::path(directory) / name.str());
  if (name != path) name.consume_front("./");
  return name.str();
}

Position Unit::position(clang::SourceLocation location) const {
  const clang::SourceManager& sources = context->getSourceManager();
  auto [file, offset] = sources.getDecomposedLoc(sources.getFileLoc(location));
  // The text made from an annotation is included at its comment.
  if (file.isValid() && !sources.getFileEntryRefForID(file))
    std::tie(file, offset) = sources.getDecomposedLoc(sources.getFileLoc(sources.getIncludeLoc(file)));
  if (file.isInvalid() || !sources.getFileEntryRefForID(file)) return {path, 1, 1};
  const auto [entry, is_new] = named_files.try_emplace(file);
  if (is_new)
    entry->second =
        file == sources.getMainFileID() ? path : path_of(sources.getFileEntryRefForID(file)->getName());
  return {entry->second, sources.getLineNumber(file, offset), sources.getColumnNumber(file, offset)};
}

Site Unit::site(clang::SourceRange range) const {
  const clang::SourceManager& sources = context->getSourceManager();
  clang::SourceLocation last = range.getEnd();
  while (last.isMacroID())
    last = sources.isMacroArgExpansion(last) ? sources.getImmediateSpellingLoc(last)
                                             : sources.getImmediateExpansionRange(last).getEnd();
  Site result{position(range.getBegin()), position(last)};
  if (last.isValid())
    result.end.column += clang::Lexer::MeasureTokenLength(last, sources, context->getLangOpts());
  if (result.end.file != result.begin.file || result.end < result.begin) result.end = result.begin;
  return result;
}

std::string Unit::text(const clang::Expr* expr) const {
  expr = expr->IgnoreParenImpCasts();
  const auto written = [&](clang::CharSourceRange range) {
    return clang::Lexer::getSourceText(range, context->getSourceManager(), context->getLangOpts());
  };
  const llvm::StringRef source = written(clang::CharSourceRange::getTokenRange(expr->getSourceRange()));
  if (!source.empty()) return abbreviate(source);
  // Part of a macro's body has no text of its own.
  if (!is_small(expr))
    return abbreviate(written(context->getSourceManager().getExpansionRange(expr->getSourceRange())));
  std::string printed;
  llvm::raw_string_ostream stream(printed);
  expr->printPretty(stream, nullptr, context->getPrintingPolicy());
  return abbreviate(printed);
}

bool Unit::is_in_system_header(const clang::Decl* decl) const {
  return context->getSourceManager().isInSystemHeader(decl->getLocation());
}

bool Unit::has_dropped(const clang::Decl* decl, std::initializer_list<llvm::StringRef> names) const {
  return llvm::any_of(dropped, [&](const Dropped& attribute) {
    return llvm::is_contained(names, attribute.name) && attribute.declaration.isValid() &&
           llvm::any_of(decl->redecls(), [&](const clang::Decl* other) {
             return other->getLocation().isValid() &&
                    context->getSourceManager().isPointWithin(other->getLocation(),
                                                              attribute.declaration.getBegin(),
                                                              attribute.declaration.getEnd());
           });
  });
}

}  // namespace stratify::frontend
