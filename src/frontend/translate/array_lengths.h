#pragma once

#include "frontend/translate/part.h"

namespace stratify::frontend {

/// The lengths and sizes of arrays. Those of variable-length arrays are fixed where their type is written.
class ArrayLengths : Part {
 public:
  using Part::Part;

  /// Evaluates, checks and keeps each length that is written in `type`.
  void evaluate(clang::QualType type);
  Value length_of(const clang::ArrayType* array);
  Value size_of(clang::QualType type);

 private:
  llvm::DenseMap<const clang::Expr*, Value> saved_;
};

}  // namespace stratify::frontend
