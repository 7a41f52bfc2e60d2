#pragma once

#include <span>

#include "analysis/budget.h"
#include "analysis/relational/state.h"
#include "ir/numeric_program.h"

namespace stratify::analysis {

/// Ids from here on are not the program's. They stand for the values of subexpressions.
inline constexpr VarId first_scratch = 0xE000'0000;

/// Answers questions that need the domains of a state together. It never changes the state, since a
/// reduction between them would undo widening.
class Reasoner {
 public:
  Reasoner(std::span<const ir::Variable> variables, Budget& budget)
      : variables_(variables), budget_(budget) {}

  ir::Type type_of(VarId variable) const {
    return variable >= first_scratch ? ir::Type::unbounded() : variables_[variable].type;
  }

  /// Asks each domain on its own.
  Number range(const LinearExpr& expr, const State& state) const;
  /// Also solves a linear program over all of them, unless the range is already within `enough`.
  Number tight_range(const LinearExpr& expr, const State& state, const Interval& enough) const;
  /// True only if no integer point is left, judging by what bears on the variables.
  bool is_empty(State state, const VarSet& variables) const;

 private:
  /// The values in `known` that the box and the grid allow.
  Number within(const Interval& known, const LinearExpr& expr, const State& state) const;
  std::vector<Constraint> system(const State& state, VarSet variables) const;

  std::span<const ir::Variable> variables_;
  Budget& budget_;
};

/// The constraint `expr >= 0`, moved inwards to the first of the `values` that `expr` may take.
Constraint at_least_zero_among(LinearExpr expr, const Number& values);

}  // namespace stratify::analysis
