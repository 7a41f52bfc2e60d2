#pragma once

#include <deque>
#include <map>
#include <vector>

#include "certify/encoder.h"
#include "certify/lemmas.h"
#include "certify/narrowing.h"
#include "certify/tables.h"
#include "ir/proof.h"

namespace stratify::certify {

/// One thing to prove on the paths through a place.
struct Goal {
  z3::expr claim;
  /// Already settled: it is a hypothesis, or follows from the ranges of its operands.
  bool is_evident = false;
};

/// The symbolic state along all the paths that leave one cut point, in static single assignment form. Values
/// are merged only when they are asked for (Braun et al., "Simple and efficient construction of static single
/// assignment form").
class Paths final : public Ranges {
 public:
  /// A stretch of straight code.
  using StepId = std::uint32_t;

  Paths(const ir::NumericProgram& program, Formula& formula);

  StepId step() const { return current_; }
  PlaceId place() const { return steps_[current_].place; }
  /// Goes on after one of the given steps. A step that forks has other successors too.
  void continue_after(const std::vector<std::pair<StepId, bool>>& steps_and_forks);

  Value get(VarId variable);
  void set(VarId variable, const Value& value) { steps_[current_].values.insert_or_assign(variable, value); }
  Value unknown(VarId variable);
  /// The value of `expr` now, as `target` would hold it.
  Value value_for(VarId target, const ir::Expr& expr);
  void write(const ir::Write& statement);
  void reset(const ir::Reset& statement);

  /// These return false if no path is left.
  bool assume(const ir::Expr& condition);
  bool assume(const ir::Invariant& invariant);

  /// A lemma with a quantifier may only be assumed at the cut point.
  void assume_lemma(const ir::Expr& lemma) { lemmas_.assume(lemma, scope_, place()); }
  Goal lemma_goal(const ir::Expr& lemma) { return {lemmas_.claim(lemma, scope_, place())}; }
  /// Applies the lemmas that were assumed to the indices that have been used since the last call.
  void instantiate() { lemmas_.instantiate(); }

  Goal goal(const ir::Expr& condition);
  Goal goal(const ir::Clause& clause);

  Range range(VarId variable) override { return get(variable).range; }
  Range elements(VarId table) override;
  void narrow(VarId variable, const Range& narrower) override;

 private:
  struct Step {
    PlaceId place;
    std::vector<std::pair<StepId, PlaceId>> before;  ///< Each with the edge from it.
    std::map<VarId, Value> values;                   ///< At its end, as far as they were set or asked for.
  };

  Value merged(const Step& step, VarId variable);
  Value encode(const ir::Expr& expr);
  bool assume(const ir::Clause& clause);
  Goal goal(const ir::Fact& fact);

  const ir::NumericProgram& program_;
  Formula& formula_;
  Encoder encoder_;
  Tables tables_;
  Lemmas lemmas_;
  Scope scope_;
  std::deque<Step> steps_;
  StepId current_ = 0;
};

}  // namespace stratify::certify
