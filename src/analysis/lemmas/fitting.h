#pragma once

#include <optional>
#include <vector>

#include "ir/expr.h"

namespace stratify::analysis::lemmas {

/// A term, and its value in each of some samples.
struct Column {
  ir::Expr term;
  std::vector<Integer> values;

  friend Column operator*(const Column& a, const Column& b);
};

/// Finds linear equations among columns, by elimination modulo a large prime.
class Basis {
 public:
  /// The equation that gives the column from those added so far, if there is one with small coefficients that
  /// enough samples bear out.
  std::optional<ir::Expr> express(const Column& column) const;
  /// False, and nothing is added, if the column depends on the earlier ones.
  bool add(const Column& column);
  std::size_t size() const { return rows_.size(); }

 private:
  using Residues = std::vector<std::uint64_t>;
  struct Row {
    ir::Expr term;
    std::size_t pivot;
    Residues values;   ///< One at the pivot, and zero at those of earlier rows.
    Residues factors;  ///< The values, as a combination of the columns so far.
  };

  Row reduce(const Column& column) const;

  std::vector<Row> rows_;
};

/// The products of the columns, by degree from one up, for as many whole degrees as fit into `most`.
std::vector<Column> monomials(const std::vector<Column>& columns, unsigned degree, std::size_t most);

}  // namespace stratify::analysis::lemmas
