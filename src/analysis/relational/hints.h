#pragma once

#include <vector>

#include "analysis/box/box.h"
#include "analysis/subject.h"
#include "numeric/linear.h"

namespace stratify::analysis {

/// Conditions of which at least one holds in any state.
using Axis = std::vector<ir::Expr>;

/// What the guards and checks of a slice suggest for its loop heads. Nothing here is taken on trust.
class Hints {
 public:
  Hints(const Subject& subject, const strata::Slice& slice, const fixpoint::Order& order);

  /// Constraints that a widening should keep while they hold.
  std::vector<Constraint> thresholds(ir::BlockId head) const;
  /// Ways to partition the states at a head, the most promising first: the conditions on which the loop's
  /// body branches, variables with a few values in `known`, then the conditions that follow the loop.
  std::vector<Axis> axes(ir::BlockId head, const Box& known, std::size_t most) const;

 private:
  struct Atom {
    ir::Expr condition;
    VarSet variables;
    ir::BlockId block;
    bool is_check;
    bool decides_exit;  ///< Of the innermost loop around it.
  };

  bool is_assigned_in(ir::BlockId head, VarId variable) const;
  void note(const ir::Expr& condition, ir::BlockId block, bool is_check);
  void note_choices(const ir::Expr& value, ir::BlockId block);

  const strata::Slice& slice_;
  const fixpoint::Order& order_;
  std::vector<Atom> atoms_;
};

}  // namespace stratify::analysis
