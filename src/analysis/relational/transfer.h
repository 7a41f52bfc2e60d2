#pragma once

#include <functional>
#include <vector>

#include "analysis/box/evaluator.h"
#include "analysis/relational/precision.h"
#include "analysis/relational/reasoner.h"

namespace stratify::analysis {

/// The meaning of assignments and conditions over integer variables on relational states. One state may
/// become several, where that is more exact; none of them is bottom.
class Transfer {
 public:
  using States = std::vector<State>;

  Transfer(std::span<const ir::Variable> variables, const Precision& precision, Budget& budget)
      : variables_(variables),
        precision_(precision),
        budget_(budget),
        reasoner_(variables, budget),
        evaluator_(variables) {}

  /// These two leave the states after the instruction in `result`, which must be empty.
  void assign(const ir::Assign& instruction, State&& state, States& result);
  void assume(const ir::Expr& condition, State&& state, States& result);
  /// Tells only the box, as suits a condition that restates the range of a type.
  void assume_in_box(const ir::Expr& condition, bool truth, State& state);
  /// False only if the condition cannot have this truth. Tries harder than `assume`.
  bool may_be(const ir::Expr& condition, bool truth, const State& state);

  /// How the `variables` would be related if they were given the `values`, all at once.
  domains::Relations relate(const VarSet& variables, std::span<const ir::Expr> values, const State& state);

 private:
  /// Takes one state and the linear form that an expression has in it.
  using Continuation = std::function<void(State&&, const ir::Expr&, const LinearExpr&)>;

  void with_linear_form(const ir::Expr& expr, State&& state, const Continuation& next);
  void store(VarId target, const ir::Expr& value, const LinearExpr& form, State&& state, States& result);
  void charge(std::size_t nodes, const State& state);
  void filter(const ir::Expr& condition, bool truth, State&& state, States& result);
  void compare(ir::Op op, const ir::Expr& left, const ir::Expr& right, State&& state, States& result);
  void compare(ir::Op op, LinearExpr&& gap, State&& state, States& result);
  void constrain(LinearExpr&& expr, bool is_equality, State&& state, States& result);
  void begin_instruction(std::size_t most_splits);
  void end_instruction(States& states) const;
  bool is_relational(const ir::Expr& expr) const;
  bool reads_label(const LinearExpr& expr) const;

  std::span<const ir::Variable> variables_;
  Precision precision_;
  Budget& budget_;
  Reasoner reasoner_;
  Evaluator evaluator_;
  VarSet scratch_;
  std::size_t splits_left_ = 0;
  bool grants_wishes_ = false;
};

}  // namespace stratify::analysis
