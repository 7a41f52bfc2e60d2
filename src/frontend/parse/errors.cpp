#include "frontend/parse/errors.h"

#include <clang/Basic/DiagnosticParse.h>
#include <fmt/format.h>

#include "frontend/limits.h"

namespace stratify::frontend {

void ErrorCollector::HandleDiagnostic(clang::DiagnosticsEngine::Level level,
                                      const clang::Diagnostic& diagnostic) {
  constexpr std::size_t max_shown = 10;
  if (level < clang::DiagnosticsEngine::Error) return;
  if (watcher != nullptr) {
    // A clause in the wrong place causes an error after it, and then more that say nothing of other clauses.
    std::optional<std::size_t> clause = watcher->clause_at(diagnostic.getLocation());
    if (!clause && count_ == 0) clause = watcher->last_clause();
    if (clause) suspects.insert(*clause);
  }
  if (++count_ > max_shown) return;
  llvm::SmallString<128> message;
  diagnostic.FormatDiagnostic(message);
  if (diagnostic.getID() == clang::diag::err_bracket_depth_exceeded)
    message = fmt::format("brackets are nested deeper than the limit of {}", limits::bracket_depth);
  std::string place = unit_.path;
  if (unit_.context != nullptr && diagnostic.getLocation().isValid()) {
    const Position position = unit_.position(diagnostic.getLocation());
    place = fmt::format("{}:{}", file_and_line(position), position.column);
  }
  errors += fmt::format("{}{}: {}", errors.empty() ? "" : "\n", place, message.c_str());
}

}  // namespace stratify::frontend
