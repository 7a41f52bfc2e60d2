#include "analysis/relational/hints.h"

#include <set>

#include "analysis/relational/linear_form.h"

namespace stratify::analysis {
namespace {

using ir::Expr;
using ir::Op;

constexpr std::size_t most_thresholds = 96;
constexpr int few_values = 4;
constexpr int most_values = 16;

std::optional<LinearExpr> gap_of(const Expr& comparison) {
  return linear_guess(comparison[1] - comparison[0]);
}

Axis axis_of(const Expr& comparison) {
  const bool is_order = comparison.op() == Op::less || comparison.op() == Op::less_equal;
  if (is_order || !gap_of(comparison)) return {comparison, logical_not(comparison)};
  return {less(comparison[0], comparison[1]), equal(comparison[0], comparison[1]),
          less(comparison[1], comparison[0])};
}

/// Whether every condition of `a` is one of `b`, however it is written.
bool repeats(const Axis& a, const Axis& b) {
  const auto as_constraint = [](const Expr& comparison) -> std::optional<Constraint> {
    const std::optional<LinearExpr> gap = comparison.is_condition() ? gap_of(comparison) : std::nullopt;
    if (!gap || comparison.op() == Op::not_equal) return std::nullopt;
    if (comparison.op() == Op::equal) return Constraint::zero(std::max(*gap, -*gap));
    return tighten(Constraint::at_least_zero(*gap - (comparison.op() == Op::less ? 1 : 0)));
  };
  const auto is_in_b = [&](const Expr& mine) {
    const std::optional<Constraint> constraint = as_constraint(mine);
    return std::ranges::any_of(b, [&](const Expr& theirs) {
      return mine == theirs || (constraint && constraint == as_constraint(theirs));
    });
  };
  return a.size() == 2 ? std::ranges::any_of(a, is_in_b) : std::ranges::all_of(a, is_in_b);
}

}  // namespace

Hints::Hints(const Subject& subject, const strata::Slice& slice, const fixpoint::Order& order)
    : slice_(slice), order_(order) {
  for (const ir::BlockId block : order.nodes()) {
    for (const ir::Instruction& instruction : slice.code.blocks[block].statements) {
      if (const auto* assume = std::get_if<ir::Assume>(&instruction)) note(assume->condition, block, false);
      if (const auto* assign = std::get_if<ir::Assign>(&instruction)) note_choices(assign->value, block);
      const auto* check = std::get_if<ir::Check>(&instruction);
      if (check != nullptr && check->id != ir::none && subject.kind(check->id) != CheckKind::overflow)
        note(check->condition, block, true);
    }
  }
}

void Hints::note_choices(const Expr& value, ir::BlockId block) {
  if (value.is_condition()) return note(value, block, false);
  if (value.op() == Op::select && !value[0].is_condition()) note(value[0], block, false);
  for (const Expr& operand : value.operands()) note_choices(operand, block);
}

void Hints::note(const Expr& condition, ir::BlockId block, bool is_check) {
  if (condition.is_logical()) {
    for (const Expr& operand : condition.operands()) note(operand, block, is_check);
    return;
  }
  const Expr atom = condition.is_condition() ? condition : not_equal(condition, Expr());
  if (!atom.is_deterministic() || !atom.is_condition()) return;
  const std::vector<ir::BlockId>& before = order_.predecessors()[block];
  const ir::BlockId loop = before.size() == 1 ? order_.innermost_loop(before.front()) : fixpoint::Order::none;
  const bool decides_exit = !is_check && loop != fixpoint::Order::none && [&] {
    const std::vector<ir::BlockId>& arms = slice_.code.blocks[before.front()].successors;
    return arms.size() == 1 ||
           std::ranges::any_of(arms, [&](ir::BlockId arm) { return !order_.contains(loop, arm); });
  }();
  atoms_.push_back({atom, ir::variables_of(atom), block, is_check, decides_exit});
}

bool Hints::is_assigned_in(ir::BlockId head, VarId variable) const {
  return std::ranges::any_of(order_.loop(head), [&](ir::BlockId block) {
    return std::ranges::any_of(slice_.code.blocks[block].statements, [&](const ir::Instruction& instruction) {
      const auto* assign = std::get_if<ir::Assign>(&instruction);
      return assign != nullptr && assign->target == variable;
    });
  });
}

std::vector<Constraint> Hints::thresholds(ir::BlockId head) const {
  std::set<Constraint> result;
  for (const Atom& atom : atoms_) {
    std::optional<LinearExpr> gap = result.size() < most_thresholds ? gap_of(atom.condition) : std::nullopt;
    // `used + more <= size` suggests `used <= size` where `more` is not yet known.
    const VarSet unknown = set_difference(atom.variables, slice_.live[head]);
    if (unknown.size() > 1 || (!unknown.empty() && !order_.contains(head, atom.block))) continue;
    if (gap && !unknown.empty()) gap->add_term(unknown.front(), -gap->coefficient(unknown.front()));
    if (!gap || gap->is_constant() || gap->constant().bit_width() > 30) continue;
    for (const LinearExpr& side : {*gap, -*gap}) {
      for (const int slack : {-1, 0, 1}) result.insert(tighten(Constraint::at_least_zero(side + slack)));
    }
  }
  return {result.begin(), result.end()};
}

std::vector<Axis> Hints::axes(ir::BlockId head, const Box& known, std::size_t most) const {
  std::vector<Axis> result;
  const auto offer = [&](Axis axis) {
    if (result.size() < most &&
        std::ranges::none_of(result, [&](const Axis& old) { return repeats(axis, old); }))
      result.push_back(std::move(axis));
  };
  const auto offer_atoms = [&](const auto& is_wanted) {
    for (const Atom& atom : atoms_) {
      if (is_wanted(atom) && !atom.variables.empty() && includes(slice_.live[head], atom.variables))
        offer(axis_of(atom.condition));
    }
  };
  const auto is_inside = [&](const Atom& atom) { return order_.contains(head, atom.block); };
  const auto is_later = [&](const Atom& atom) {
    return order_.position(atom.block) >= order_.position(head);
  };

  offer_atoms([&](const Atom& atom) { return is_inside(atom) && !atom.is_check && !atom.decides_exit; });
  const auto offer_values = [&](int least, int limit, VarId variable, const Box::Scalar& scalar) {
    const Number& values = scalar.value.number();
    const Interval& range = values.range();
    if (values.is_point() || !range.is_finite() ||
        !Interval{least, limit}.contains((*range.high - *range.low) / values.modulus() + 1))
      return;
    const Expr read = Expr::variable(variable, scalar.type);
    Axis axis{less_equal(read, Expr::constant(*range.low))};
    for (Integer value = *range.low + values.modulus(); value < *range.high; value += values.modulus())
      axis.push_back(equal(read, Expr::constant(value)));
    axis.push_back(less_equal(Expr::constant(*range.high), read));
    offer(std::move(axis));
  };
  known.scalars().for_each(std::bind_front(offer_values, 2, few_values));
  offer_atoms([&](const Atom& atom) { return is_later(atom) && !atom.is_check && !atom.decides_exit; });
  offer_atoms([&](const Atom& atom) { return is_later(atom) && atom.decides_exit; });
  offer_atoms([&](const Atom& atom) { return is_later(atom) && atom.is_check; });
  // A small stride or factor that is known makes a product linear.
  known.scalars().for_each([&](VarId variable, const Box::Scalar& scalar) {
    if (!is_assigned_in(head, variable)) offer_values(few_values + 1, most_values, variable, scalar);
  });
  offer_atoms([](const Atom&) { return true; });
  return result;
}

}  // namespace stratify::analysis
