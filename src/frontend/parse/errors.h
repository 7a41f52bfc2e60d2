#pragma once

#include <clang/Basic/Diagnostic.h>

#include <set>
#include <string>

#include "frontend/parse/token_watcher.h"
#include "frontend/parse/unit.h"

namespace stratify::frontend {

/// Keeps Clang's errors as text, and drops its warnings.
class ErrorCollector : public clang::DiagnosticConsumer {
 public:
  explicit ErrorCollector(const Unit& unit) : unit_(unit) {}

  void HandleDiagnostic(clang::DiagnosticsEngine::Level level, const clang::Diagnostic& diagnostic) override;

  const TokenWatcher* watcher = nullptr;  ///< While a file is parsed.
  std::string errors;                     ///< The first few, one on each line.
  std::set<std::size_t> suspects;         ///< The ACSL clauses that may have caused them.

 private:
  const Unit& unit_;
  std::size_t count_ = 0;
};

}  // namespace stratify::frontend
