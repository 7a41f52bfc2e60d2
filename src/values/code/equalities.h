#pragma once

#include <map>
#include <memory>

#include "values/code/code.h"

namespace stratify::values {

/// A variable, or a cell as an `Op::read` of its address whose id is its size, that equals an expression.
struct SourceEquality {
  ir::Expr left;
  ir::Expr right;
  VarSet variables;
};

struct StatementEqualities {
  std::vector<std::shared_ptr<const SourceEquality>> related;  ///< To what it may refine; the latest first.
  std::optional<ir::Expr> known;                               ///< What a load gives.
};

/// Finds, from the text alone, what equals what before each statement. With that a test of a temporary tells
/// about the cell that it was loaded from, as in Miné's symbolic constants.
std::map<Site, StatementEqualities> find_equalities(const ir::SourceProgram& source,
                                                    const ir::Graph<ir::Statement>& graph);

}  // namespace stratify::values
