#pragma once

#include "frontend/translate/part.h"

namespace stratify::frontend {

/// Translates statements, and hands loops, jumps and assembly to their own parts.
class Statements : Part {
 public:
  using Part::Part;

  void run(const clang::Stmt* statement);
  /// With `yields_value`, the block is a statement expression.
  Value run_block(const clang::CompoundStmt* block, bool yields_value);
  /// Ends the object with the statement that is being translated.
  void end_with_statement(ir::ObjectId object) { materialized_.push_back(object); }

 private:
  void run_by_kind(const clang::Stmt* statement);
  void run_if(const clang::IfStmt* statement);

  std::vector<ir::ObjectId> materialized_;
};

}  // namespace stratify::frontend
