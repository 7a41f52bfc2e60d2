#pragma once

#include "frontend/translate/part.h"

namespace stratify::frontend {

/// The functions of `models/primitives.h`.
class Primitives : Part {
 public:
  using Part::Part;

  Value call(const clang::CallExpr* expr, llvm::StringRef name);
  Value any_between(const Value& low, const Value& high);
  /// The length of a string, with its checks.
  Value measure(const ir::Expr& string, const std::optional<ir::Expr>& limit, const std::string& text);

 private:
  Value allocate(ir::Object::Storage storage, const Value& bytes);
};

}  // namespace stratify::frontend
