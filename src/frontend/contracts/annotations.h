#pragma once

#include "frontend/translate/part.h"

namespace stratify::frontend {

/// ACSL annotations, which reach Clang as calls.
class Annotations : Part {
 public:
  using Part::Part;

  /// Nothing if the call stands for no annotation, and no function of the logic.
  std::optional<Value> run(const clang::CallExpr* expr);
  /// From now on a clause of a contract is translated, and `check` is the only one.
  void enter_clause(const Annotation& annotation, ir::CheckId check);

  /// The one being translated, or null.
  const Annotation* current() const { return annotation_; }
  const std::optional<ir::CheckId>& only_check() const { return only_check_; }

 private:
  void run_assertion(const clang::CallExpr* expr);

  const Annotation* annotation_ = nullptr;
  std::optional<ir::CheckId> only_check_;
};

}  // namespace stratify::frontend
