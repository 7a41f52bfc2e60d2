#pragma once

#include "analysis/lemmas/evidence.h"

namespace stratify::analysis::lemmas {

struct ScalarGuesses {
  std::vector<ir::Expr> facts;
  /// The variables that are not polynomials in the others, the smallest first.
  std::vector<ir::Expr> independent;
};

/// Equations and inequalities among scalars that hold in all the samples. `sums` are further terms that a
/// variable may be a linear combination of.
ScalarGuesses guess_scalars(const Evidence& evidence, const std::vector<ir::Expr>& variables,
                            const std::vector<ir::Expr>& sums, const Clues& clues);

/// For the exit of a procedure: what holds of its results in each case of its parameters.
std::vector<ir::Expr> guess_cases(const Evidence& evidence, const std::vector<ir::Expr>& parameters,
                                  const std::vector<ir::Expr>& results, const Clues& clues);

/// The terms at which a range of elements may begin or end, no two of them alike in all samples.
std::vector<Column> range_ends(const Evidence& evidence, const ir::NumericProgram& program,
                               const std::vector<ir::Expr>& variables, const Clues& clues);

/// Facts about each element of a range of the table that hold in all the samples.
std::vector<ir::Expr> guess_elements(const Evidence& evidence, const ir::NumericProgram& program, VarId table,
                                     const std::vector<Column>& ends, const std::vector<ir::Expr>& scalars,
                                     const Clues& clues);

}  // namespace stratify::analysis::lemmas
