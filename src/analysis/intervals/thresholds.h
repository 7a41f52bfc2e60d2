#pragma once

#include <unordered_map>
#include <unordered_set>

#include "analysis/box/evaluator.h"
#include "analysis/subject.h"
#include "fixpoint/order.h"
#include "strata/dependencies.h"

namespace stratify::analysis {

/// Guides the widening of a procedure's boxes by its text.
class Thresholds {
 public:
  Thresholds(const strata::Code& code, const fixpoint::Order& order);

  /// Only a variable that is computed from itself is widened at once, up to what its loop compares it with.
  /// The others depend on those, and mostly settle when they have. After a few steps all go to infinity.
  Box widen(ir::BlockId head, unsigned step, const Box& current, const Box& next, Evaluator& evaluator) const;

 private:
  struct Limit {
    std::uint32_t position;  ///< In the order of the blocks.
    ir::Expr bound;
  };

  void note_condition(const ir::Expr& condition, std::uint32_t position);
  void note_comparison(const ir::Expr& side, const ir::Expr& other, std::uint32_t position);
  std::vector<Integer> values(VarId variable, ir::BlockId head, const Box& current, const Box& next,
                              Evaluator& evaluator) const;

  const fixpoint::Order& order_;
  std::unordered_set<VarId> self_computed_;
  std::unordered_map<VarId, std::vector<Limit>> limits_;
  std::vector<Limit> constants_;  ///< Those of all variables that are constant.
};

/// The thresholds of all procedures, each made when it is first asked for.
class ProgramThresholds {
 public:
  explicit ProgramThresholds(const Subject& subject) : subject_(subject), made_(subject.orders.size()) {}

  const Thresholds& of(ir::ProcedureId id) {
    if (!made_[id]) made_[id].emplace(subject_.code(id), subject_.orders[id]);
    return *made_[id];
  }

 private:
  const Subject& subject_;
  std::vector<std::optional<Thresholds>> made_;
};

}  // namespace stratify::analysis
