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

  /// Ends those that the current statement has made so far, at the end of a full expression.
  void end_temporaries();

 private:
  void run_by_kind(const clang::Stmt* statement);
  void run_if(const clang::IfStmt* statement);

  std::vector<ir::ObjectId> materialized_;
  std::size_t first_temporary_ = 0;  ///< Of the current statement, among those.
};

}  // namespace stratify::frontend
