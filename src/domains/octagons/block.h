#pragma once

#include "domains/factors.h"
#include "domains/octagons/bound_matrix.h"

namespace stratify::domains::octagons {

/// A closed, non-empty octagon on variables that relations link together.
class Block : public Counted {
 public:
  Block(VarSet variables, BoundMatrix bounds)
      : variables_(std::move(variables)), bounds_(std::move(bounds)) {}

  const VarSet& variables() const { return variables_; }
  const BoundMatrix& bounds() const { return bounds_; }
  std::size_t weight() const { return variables_.size() * variables_.size(); }
  void append_constraints(std::vector<Constraint>& constraints) const;
  bool operator==(const Block& other) const {
    return variables_ == other.variables_ && bounds_ == other.bounds_;
  }

 private:
  VarSet variables_;
  BoundMatrix bounds_;
};

using Parts = Factors<Block>;

/// The literal of a term, among those of the variables.
inline std::size_t literal(const VarSet& variables, const LinearExpr::Term& term) {
  return 2 * rank(variables, term.variable) + (term.coefficient.sign() < 0 ? 1 : 0);
}

Interval range_of(const Parts& parts, VarId variable);

/// A bound that the expression never exceeds on non-empty parts: the least one if it is octagonal.
std::optional<Integer> upper_bound(const Parts& parts, const LinearExpr& expr);

/// The closed matrix of any set of variables.
BoundMatrix gather(const Parts& parts, const VarSet& variables);

/// Splits a closed matrix where it says no more than the ranges do.
Parts factor(const BoundMatrix& bounds, const VarSet& variables);

}  // namespace stratify::domains::octagons
