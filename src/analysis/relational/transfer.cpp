#include "analysis/relational/transfer.h"

#include "analysis/relational/linear_form.h"
#include "analysis/relational/linearizer.h"

namespace stratify::analysis {
namespace {

using ir::Expr;
using ir::Op;

constexpr std::size_t splits_per_instruction = 8;
constexpr std::size_t splits_per_proof = 48;

/// An expression as a choice between two with one `select` or condition fewer.
struct Choice {
  Expr condition;
  Expr then;
  Expr otherwise;
};

std::optional<Choice> first_choice(const Expr& expr) {
  if (expr.op() == Op::select) return Choice{expr[0], expr[1], expr[2]};
  if (expr.is_condition()) return Choice{expr, Expr::constant(1), Expr()};
  for (std::size_t index = 0; index < expr.operands().size(); ++index) {
    std::optional<Choice> choice = first_choice(expr[index]);
    if (!choice) continue;
    for (Expr* side : {&choice->then, &choice->otherwise}) {
      std::vector<Expr> operands(expr.operands().begin(), expr.operands().end());
      operands[index] = *side;
      *side = expr.with_operands(std::move(operands));
    }
    return choice;
  }
  return std::nullopt;
}

/// Whether a constraint is a bound near that of a machine type.
bool is_type_like(const Constraint& constraint) {
  return !constraint.is_equality && constraint.expr.terms().size() == 1 &&
         constraint.expr.constant() > (1 << 30) + (1 << 29);
}

}  // namespace

bool Transfer::is_relational(const Expr& expr) const {
  if (expr.op() == Op::variable) return !variables_[expr.id()].is_label;
  return std::ranges::any_of(expr.operands(), [&](const Expr& operand) { return is_relational(operand); });
}

bool Transfer::reads_label(const LinearExpr& expr) const {
  return std::ranges::any_of(
      expr.terms(), [&](const LinearExpr::Term& term) { return variables_[term.variable].is_label; });
}

void Transfer::begin_instruction(std::size_t most_splits) {
  scratch_.clear();
  splits_left_ = most_splits;
  grants_wishes_ = precision_.width > 1 || most_splits == splits_per_proof;
}

void Transfer::end_instruction(States& states) const {
  for (State& state : states) state.forget(scratch_);
}

void Transfer::charge(std::size_t nodes, const State& state) {
  budget_.spend(40 + 2 * nodes + 4 * state.weight());
}

void Transfer::with_linear_form(const Expr& expr, State&& state, const Continuation& next) {
  charge(expr.size(), state);
  const auto on_both_sides = [&](const Choice& choice) {
    --splits_left_;
    for (const bool truth : {true, false}) {
      States side;
      filter(choice.condition, truth, State(state), side);
      for (State& part : side)
        with_linear_form(truth ? choice.then : choice.otherwise, std::move(part), next);
    }
  };
  if (const std::optional<Choice> choice = first_choice(expr)) {
    if (splits_left_ > 0) return on_both_sides(*choice);
    const Interval range = evaluator_.number(expr, state.box).range();
    const Expr vague = range.is_finite() ? between(Expr::constant(*range.low), Expr::constant(*range.high))
                                         : Expr::any(ir::Type::unbounded());
    return with_linear_form(vague, std::move(state), next);
  }
  const bool may_split = grants_wishes_ && splits_left_ > 0;
  State told = may_split ? State(state) : std::move(state);
  Linearizer linearizer(variables_, precision_, reasoner_, told, scratch_);
  const LinearExpr form = linearizer.linearize(expr);
  if (may_split && linearizer.wish()) return on_both_sides({*linearizer.wish(), expr, expr});
  if (!told.is_bottom()) next(std::move(told), expr, form);
}

void Transfer::assign(const ir::Assign& instruction, State&& state, States& result) {
  const VarId target = instruction.target;
  begin_instruction(splits_per_instruction);
  if (variables_[target].is_label && !is_relational(instruction.value)) {
    evaluator_.execute(instruction, state.box);
    if (!state.is_bottom()) result.push_back(std::move(state));
  } else if (LinearExpr plain; add_if_linear(instruction.value, 1, plain) && !reads_label(plain)) {
    charge(instruction.value.size(), state);
    store(target, instruction.value, plain, std::move(state), result);
  } else {
    with_linear_form(instruction.value, std::move(state),
                     [&](State&& told, const Expr& value, const LinearExpr& form) {
                       store(target, value, form, std::move(told), result);
                     });
  }
  end_instruction(result);
}

void Transfer::store(VarId target, const Expr& value, const LinearExpr& form, State&& state, States& result) {
  const ir::Variable& variable = variables_[target];
  if (variable.is_label || precision_.has_box) {
    Number values = evaluator_.number(value, state.box);
    if (variable.is_label || !scratch_.empty()) values = meet(values, reasoner_.range(form, state));
    state.box.set(target, variable.type, std::move(values));
  }
  if (!variable.is_label) {
    state.relations.assign(target, form);
    if (precision_.has_grid) state.grid.assign(target, form);
    if (precision_.has_equations) state.equations.assign(target, form);
  }
  if (!state.is_bottom()) result.push_back(std::move(state));
}

void Transfer::assume(const Expr& condition, State&& state, States& result) {
  begin_instruction(splits_per_instruction);
  filter(condition, true, std::move(state), result);
  end_instruction(result);
}

void Transfer::assume_in_box(const Expr& condition, bool truth, State& state) {
  budget_.spend(4 * condition.size());
  evaluator_.assume(condition, truth, state.box);
  if (precision_.has_box || state.box.is_bottom()) return;
  for (const VarId variable : ir::variables_of(condition)) {
    if (!variables_[variable].is_label) state.box.forget(variable);
  }
}

bool Transfer::may_be(const Expr& condition, bool truth, const State& state) {
  begin_instruction(splits_per_proof);
  States left;
  filter(condition, truth, State(state), left);
  const VarSet variables = set_union(ir::variables_of(condition), scratch_);
  return std::ranges::any_of(left, [&](const State& rest) { return !reasoner_.is_empty(rest, variables); });
}

domains::Relations Transfer::relate(const VarSet& variables, std::span<const Expr> values,
                                    const State& state) {
  begin_instruction(splits_per_instruction);
  // The variables may be read by the values, as in a recursive call.
  States states{state};
  VarSet copies;
  for (const Expr& value : values) {
    const VarId copy = copies.emplace_back(scratch_.emplace_back(first_scratch + scratch_.size()));
    for (State& before : std::exchange(states, {})) {
      with_linear_form(value, std::move(before),
                       [&](State&& after, const Expr& /*value*/, const LinearExpr& form) {
                         after.relations.assign(copy, form);
                         states.push_back(std::move(after));
                       });
    }
  }
  domains::Relations result = state.relations.bottom();
  for (const State& after : states) result = join(result, project(after.relations, copies));
  for (std::size_t index = 0; index < copies.size(); ++index)
    result.assign(variables[index], LinearExpr::of(copies[index]));
  return project(result, variables);
}

void Transfer::filter(const Expr& condition, bool truth, State&& state, States& result) {
  if (condition.op() == Op::logical_not) return filter(condition[0], !truth, std::move(state), result);
  const bool is_connective = condition.op() == Op::logical_and || condition.op() == Op::logical_or;
  const bool is_either = is_connective && truth == (condition.op() == Op::logical_or);
  if (is_connective && (!is_either || splits_left_ > 0)) {
    States first;
    if (is_either) {
      --splits_left_;
      filter(condition[0], truth, State(state), result);
    }
    filter(condition[0], truth != is_either, std::move(state), first);
    for (State& part : first) filter(condition[1], truth, std::move(part), result);
    return;
  }
  const bool is_for_box = is_connective || !is_relational(condition);
  if (precision_.has_box || is_for_box) assume_in_box(condition, truth, state);
  if (state.is_bottom()) return;
  if (is_for_box) return result.push_back(std::move(state));
  if (!condition.is_condition())
    return compare(truth ? Op::not_equal : Op::equal, condition, Expr(), std::move(state), result);
  const Op op = condition.op();
  if (truth) return compare(op, condition[0], condition[1], std::move(state), result);
  const Op opposite = op == Op::less         ? Op::less_equal
                      : op == Op::less_equal ? Op::less
                      : op == Op::equal      ? Op::not_equal
                                             : Op::equal;
  compare(opposite, condition[1], condition[0], std::move(state), result);
}

void Transfer::compare(Op op, const Expr& left, const Expr& right, State&& state, States& result) {
  if (LinearExpr gap; add_if_linear(right, 1, gap) && add_if_linear(left, -1, gap) && !reads_label(gap)) {
    charge(left.size() + right.size(), state);
    return compare(op, std::move(gap), std::move(state), result);
  }
  with_linear_form(right - left, std::move(state),
                   [&](State&& told, const Expr& /*gap*/, const LinearExpr& gap) {
                     compare(op, LinearExpr(gap), std::move(told), result);
                   });
}

void Transfer::compare(Op op, LinearExpr&& gap, State&& state, States& result) {
  if (op == Op::less) gap.add_constant(-1);
  if (op != Op::not_equal) return constrain(std::move(gap), op == Op::equal, std::move(state), result);
  if (splits_left_ == 0) return result.push_back(std::move(state));
  const std::size_t before = result.size();
  constrain(gap - 1, false, State(state), result);
  constrain(-gap - 1, false, std::move(state), result);
  if (result.size() == before + 2) --splits_left_;
}

void Transfer::constrain(LinearExpr&& expr, bool is_equality, State&& state, States& result) {
  const Number values = reasoner_.range(expr, state);
  const Number passing =
      meet(values, Number(Interval{0, is_equality ? std::optional<Integer>(0) : std::nullopt}));
  if (passing.is_empty()) return;
  const Constraint constraint = passing.is_point()
                                    ? tighten(Constraint::zero(std::move(expr) - passing.value()))
                                    : at_least_zero_among(std::move(expr), values);
  if (precision_.has_box && is_type_like(constraint)) {
    const auto& [variable, coefficient] = constraint.expr.terms().front();
    const Number allowed = Interval{-constraint.expr.constant(), std::nullopt} * coefficient;
    state.box.set(variable, reasoner_.type_of(variable),
                  meet(state.box.get(variable, reasoner_.type_of(variable)).number(), allowed));
  } else if (!constraint.expr.is_constant() || !domains::holds(constraint)) {
    state.relations.add(constraint);
  }
  if (precision_.has_grid || precision_.has_equations) {
    std::vector<Constraint> learnt = state.relations.constraints_around(constraint.expr.variables());
    learnt.push_back(constraint);
    for (const Constraint& fact : learnt) {
      if (fact.is_equality && precision_.has_grid) state.grid.add(fact.expr, 0);
      if (fact.is_equality && precision_.has_equations) state.equations.add(Polynomial(fact.expr));
    }
  }
  if (!state.is_bottom()) result.push_back(std::move(state));
}

}  // namespace stratify::analysis
