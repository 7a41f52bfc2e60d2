#include "analysis/relational/transfer.h"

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

void Transfer::begin_instruction(std::size_t most_splits) {
  scratch_.clear();
  splits_left_ = most_splits;
  grants_wishes_ = precision_.width > 1 || most_splits == splits_per_proof;
}

Transfer::States Transfer::end_instruction(States states) {
  for (State& state : states) state.forget(scratch_);
  return states;
}

void Transfer::with_linear_form(const Expr& expr, State state, const Continuation& next) {
  budget_.spend(40 + 2 * expr.size() + 4 * state.weight());
  const auto on_both_sides = [&](const Choice& choice) {
    --splits_left_;
    for (const bool truth : {true, false}) {
      States side;
      filter(choice.condition, truth, state, side);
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

Transfer::States Transfer::assign(const ir::Assign& instruction, State state) {
  const VarId target = instruction.target;
  const ir::Variable& variable = variables_[target];
  States result;
  if (variable.is_label && !is_relational(instruction.value)) {
    evaluator_.execute(instruction, state.box);
    if (!state.is_bottom()) result.push_back(std::move(state));
    return result;
  }
  begin_instruction(splits_per_instruction);
  with_linear_form(instruction.value, std::move(state),
                   [&](State after, const Expr& value, const LinearExpr& form) {
                     if (variable.is_label || precision_.has_box) {
                       Number values = evaluator_.number(value, after.box);
                       if (variable.is_label || !scratch_.empty())
                         values = meet(values, reasoner_.range(form, after));
                       after.box.set(target, variable.type, values);
                     }
                     if (!variable.is_label) {
                       after.relations.assign(target, form);
                       if (precision_.has_grid) after.grid.assign(target, form);
                       if (precision_.has_equations) after.equations.assign(target, form);
                     }
                     if (!after.is_bottom()) result.push_back(std::move(after));
                   });
  return end_instruction(std::move(result));
}

Transfer::States Transfer::assume(const Expr& condition, bool truth, State state) {
  begin_instruction(splits_per_instruction);
  States result;
  filter(condition, truth, std::move(state), result);
  return end_instruction(std::move(result));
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
  filter(condition, truth, state, left);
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
                       [&](State after, const Expr& /*value*/, const LinearExpr& form) {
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

void Transfer::filter(const Expr& condition, bool truth, State state, States& result) {
  if (condition.op() == Op::logical_not) return filter(condition[0], !truth, std::move(state), result);
  const bool is_connective = condition.op() == Op::logical_and || condition.op() == Op::logical_or;
  const bool is_either = is_connective && truth == (condition.op() == Op::logical_or);
  if (is_connective && (!is_either || splits_left_ > 0)) {
    States first;
    if (is_either) {
      --splits_left_;
      filter(condition[0], truth, state, result);
    }
    filter(condition[0], truth != is_either, std::move(state), first);
    for (State& part : first) filter(condition[1], truth, std::move(part), result);
    return;
  }
  if (precision_.has_box || is_connective || !is_relational(condition))
    assume_in_box(condition, truth, state);
  if (state.is_bottom()) return;
  if (is_connective || !is_relational(condition)) return result.push_back(std::move(state));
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

void Transfer::compare(Op op, const Expr& left, const Expr& right, State state, States& result) {
  with_linear_form(
      right - left, std::move(state), [&](State told, const Expr& /*gap*/, const LinearExpr& gap) {
        if (op != Op::not_equal)
          return constrain(op == Op::less ? gap - 1 : gap, op == Op::equal, std::move(told), result);
        if (splits_left_ == 0) return result.push_back(std::move(told));
        const std::size_t before = result.size();
        constrain(gap - 1, false, told, result);
        constrain(-gap - 1, false, std::move(told), result);
        if (result.size() == before + 2) --splits_left_;
      });
}

void Transfer::constrain(const LinearExpr& expr, bool is_equality, State state, States& result) {
  const Number values = reasoner_.range(expr, state);
  const Number passing =
      meet(values, Number(Interval{0, is_equality ? std::optional<Integer>(0) : std::nullopt}));
  if (passing.is_empty()) return;
  const Constraint constraint = passing.is_point() ? tighten(Constraint::zero(expr - passing.value()))
                                                   : at_least_zero_among(expr, values);
  if (precision_.has_box && is_type_like(constraint)) {
    const auto& [variable, coefficient] = constraint.expr.terms().front();
    const Number allowed = Interval{-constraint.expr.constant(), std::nullopt} * coefficient;
    state.box.set(variable, reasoner_.type_of(variable),
                  meet(state.box.get(variable, reasoner_.type_of(variable)).number(), allowed));
  } else if (!expr.is_constant()) {
    state.relations.add(constraint);
  }
  if (precision_.has_grid || precision_.has_equations) {
    std::vector<Constraint> learnt = state.relations.constraints_around(expr.variables());
    learnt.push_back(constraint);
    for (const Constraint& fact : learnt) {
      if (fact.is_equality && precision_.has_grid) state.grid.add(fact.expr, 0);
      if (fact.is_equality && precision_.has_equations) state.equations.add(Polynomial(fact.expr));
    }
  }
  if (!state.is_bottom()) result.push_back(std::move(state));
}

}  // namespace stratify::analysis
