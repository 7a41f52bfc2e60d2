#include "analysis/intervals/thresholds.h"

#include "ir/flow.h"

namespace stratify::analysis {
namespace {

using ir::Expr;
using ir::Op;

constexpr unsigned guided_steps = 16;
constexpr std::size_t most_limits = 24;
/// Bounds near those of a type only cost steps.
constexpr unsigned most_bits = 30;

/// Whether the expression does arithmetic on a variable that `is_own`.
bool computes_from(const Expr& expr, const std::function<bool(VarId)>& is_own, bool is_operand = false) {
  if (expr.op() == Op::variable || expr.op() == Op::read) return is_operand && is_own(expr.id());
  if (expr.is_condition()) return false;
  const bool computes = is_operand || (expr.op() != Op::convert && expr.op() != Op::select);
  return std::ranges::any_of(expr.operands(),
                             [&](const Expr& operand) { return computes_from(operand, is_own, computes); });
}

}  // namespace

Thresholds::Thresholds(const strata::Code& code, const fixpoint::Order& order) : order_(order) {
  const strata::DependencyGraph graph = strata::dependency_graph(code, Dependencies::data);
  const std::vector<std::vector<ir::Node>> components = ir::components(graph.sources);
  std::vector<std::size_t> component_of(graph.variables.size());
  for (std::size_t index = 0; index < components.size(); ++index) {
    for (const ir::Node node : components[index]) component_of[node] = index;
  }
  const auto note_value = [&](VarId target, const Expr& value, std::uint32_t position) {
    const std::size_t own = component_of[graph.node_of(target)];
    if (!computes_from(value, [&](VarId read) { return component_of[graph.node_of(read)] == own; })) return;
    if (self_computed_.insert(target).second) {
      for (const ir::Node node : components[own]) self_computed_.insert(graph.variables[node]);
    }
    // Whatever goes in, a remainder or a mask bounds what comes out.
    const Expr& inner = value.op() == Op::convert ? value[0] : value;
    if (inner.op() == Op::remainder || inner.op() == Op::bit_and)
      limits_[target].push_back({position, inner[1]});
  };
  for (const ir::BlockId block : order.nodes()) {
    if (order.innermost_loop(block) == fixpoint::Order::none) continue;
    const std::uint32_t position = order.position(block);
    for (const ir::Instruction& instruction : code.blocks[block].statements) {
      std::visit(ir::Overloaded{
                     [&](const ir::Assign& s) { note_value(s.target, s.value, position); },
                     [&](const ir::Write& s) { note_value(s.table, s.value, position); },
                     [&](const ir::Assume& s) { note_condition(s.condition, position); },
                     [&](const ir::Check& s) { note_condition(s.condition, position); },
                     [](const auto&) {},
                 },
                 instruction);
      if (const auto* assign = std::get_if<ir::Assign>(&instruction);
          assign && assign->value.op() == Op::select)
        note_condition(assign->value[0], position);
    }
  }
}

void Thresholds::note_condition(const Expr& condition, std::uint32_t position) {
  if (condition.is_logical()) {
    for (const Expr& operand : condition.operands()) note_condition(operand, position);
  } else if (condition.is_condition() && condition[0].type().is_integer()) {
    note_comparison(condition[0], condition[1], position);
    note_comparison(condition[1], condition[0], position);
  }
}

void Thresholds::note_comparison(const Expr& side, const Expr& other, std::uint32_t position) {
  if (other.is_integer_constant() && other.value().bit_width() > most_bits) return;
  if (side.op() == Op::variable || side.op() == Op::read) {
    limits_[side.id()].push_back({position, other});
    if (other.is_integer_constant()) constants_.push_back({position, other});
  } else if (side.op() == Op::convert && side[0].type().is_integer()) {
    note_comparison(side[0], other, position);
  } else if ((side.op() == Op::add || side.op() == Op::subtract) && side[1].is_integer_constant()) {
    note_comparison(side[0], side.op() == Op::add ? other - side[1] : other + side[1], position);
  } else if (side.op() == Op::add) {
    // A sum of sizes is within a limit only if each is.
    for (const Expr& term : side.operands()) note_comparison(term, other, position);
  }
}

std::vector<Integer> Thresholds::values(VarId variable, ir::BlockId head, const Box& current, const Box& next,
                                        Evaluator& evaluator) const {
  std::vector<Integer> result{0};
  const auto add = [&](const std::vector<Limit>& limits, std::size_t most) {
    auto limit = std::ranges::lower_bound(limits, order_.position(head), {}, &Limit::position);
    for (; most > 0 && limit != limits.end() && limit->position < order_.end(head); --most, ++limit) {
      // A limit that itself moves would be chased one step at a time.
      const Interval range = stratify::widen(evaluator.number(limit->bound, current).range(),
                                             evaluator.number(limit->bound, next).range());
      for (const std::optional<Integer>& end : {range.low, range.high}) {
        if (end && end->bit_width() <= most_bits) result.insert(result.end(), {*end - 1, *end, *end + 1});
      }
    }
  };
  if (const auto found = limits_.find(variable); found != limits_.end()) add(found->second, most_limits);
  // A copy may be bounded by the test of any variable that it is a copy of.
  if (!self_computed_.contains(variable)) add(constants_, 4 * most_limits);
  std::ranges::sort(result);
  return result;
}

Box Thresholds::widen(ir::BlockId head, unsigned step, const Box& current, const Box& next,
                      Evaluator& evaluator) const {
  if (step >= guided_steps) return analysis::widen(current, next);
  return combine(current, next, [&](VarId variable, const Value& a, const Value& b) {
    if (!self_computed_.contains(variable) && step < guided_steps / 2) return b;
    return analysis::widen(
        a, b, a.is_number() ? values(variable, head, current, next, evaluator) : std::vector<Integer>());
  });
}

}  // namespace stratify::analysis
