#pragma once

#include "frontend/input/format.h"
#include "frontend/translate/part.h"

namespace stratify::frontend {

/// Checks a model's further arguments against its format.
class Formats : Part {
 public:
  using Part::Part;

  Value print(const clang::CallExpr* expr);
  Value scan(const clang::CallExpr* expr);

 private:
  std::optional<std::vector<Directive>> read_format(const clang::CallExpr* expr, bool is_scan);
  void store_scanned(const Directive& directive, const Actual& target, const ir::Expr& happens);
};

}  // namespace stratify::frontend
