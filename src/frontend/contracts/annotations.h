#pragma once

#include "frontend/translate/part.h"

namespace stratify::frontend {

/// ACSL annotations, which reach Clang as calls.
class Annotations : Part {
 public:
  using Part::Part;

  /// False if the call stands for no annotation.
  bool run(const clang::CallExpr* expr);
  /// Assumes the function's `requires` clauses on `arguments`.
  void assume_preconditions(const std::vector<Value>& arguments);
  /// The one being translated, or null.
  const Annotation* current() const { return annotation_; }

 private:
  void run_clause(const clang::CallExpr* expr, bool is_assumed);

  const Annotation* annotation_ = nullptr;
};

}  // namespace stratify::frontend
