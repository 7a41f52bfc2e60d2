#pragma once

#include "frontend/translate/part.h"

namespace stratify::frontend {

/// Translates loops, and records what their invariants may name.
class Loops : Part {
 public:
  using Part::Part;

  void run(const clang::Stmt* loop, const clang::Expr* condition, const clang::Stmt* body,
           const clang::Expr* step);

 private:
  void record(const clang::Stmt* loop, ir::BlockId head);
};

}  // namespace stratify::frontend
