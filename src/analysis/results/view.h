#pragma once

#include "analysis/results/formula.h"
#include "analysis/strategy/knowledge.h"

namespace stratify::analysis {

/// One loop of the source in all of its calling contexts, over the names that they have in common. In its
/// states, variable `n` is `terms()[n]`.
class LoopView {
 public:
  struct Instance {
    ir::ProcedureId procedure;
    const ir::LoopInstance* loop;
  };

  /// The instances are those that may be reached; there is at least one.
  LoopView(const Subject& subject, std::vector<Instance> instances);

  const std::vector<Term>& terms() const { return terms_; }
  /// What holds in every context.
  State invariant(const Knowledge& knowledge) const;
  /// The unions of states that hold, if there is only one context.
  std::vector<std::vector<State>> disjunctions(const Knowledge& knowledge) const;
  /// The iterates in the first context.
  std::vector<Iterate> trace(const Knowledge& knowledge) const;

 private:
  State rename(const State& state, std::size_t instance) const;
  const Knowledge::AtCutPoint& found_at(const Knowledge& knowledge, std::size_t instance) const;

  const Subject& subject_;
  std::vector<Instance> instances_;
  std::vector<Term> terms_;
  std::vector<std::vector<VarId>> variables_;  ///< By instance and term.
};

}  // namespace stratify::analysis
