#include "refute/solver.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <ranges>
#include <set>

namespace stratify::refute {
namespace {

using ir::Op;

/// Of more, the latest are taken.
constexpr std::size_t max_changed_inputs = 6;
constexpr std::size_t max_conjuncts = 12;
constexpr std::size_t max_free_inputs = 40;
constexpr std::size_t max_conditions = 120;
/// Z3 does not count the work of reading a question.
constexpr std::size_t max_nodes = 1000;

template <typename Item>
std::span<const Item> last(std::span<const Item> items, std::size_t count) {
  return items.last(std::min(items.size(), count));
}

void add_conjuncts(const ir::Expr& condition, bool holds, std::vector<ir::Expr>& parts) {
  if (condition.op() != Op::logical_not && condition.op() != (holds ? Op::logical_and : Op::logical_or))
    return parts.push_back(holds ? condition : logical_not(condition));
  for (const ir::Expr& operand : condition.operands())
    add_conjuncts(operand, holds != (condition.op() == Op::logical_not), parts);
}

double approximate(const Value& value) {
  return value.kind == Value::Kind::real ? value.real : value.number.to_double();
}

void add_with_neighbours(const Value& value, const Domain& domain, std::vector<Value>& found) {
  if (!domain.type.is_floating()) {
    if (value.kind == Value::Kind::real && !std::isfinite(value.real)) return;
    const Integer number = value.kind == Value::Kind::real ? Integer::truncate(value.real) : value.number;
    for (const int step : {0, 1, -1}) found.push_back(Value::of(number + step));
    return;
  }
  const double real = approximate(value);
  const double margin = std::max(std::abs(real) * 1e-5, 1e-30);
  for (const double near : {real, real + margin, real - margin, real + 1, real - 1})
    found.push_back(Value::of_real(near));
}

}  // namespace

Solver::Solver(const Trace& trace, std::uint64_t& work)
    : trace_(trace), work_(work), mentions_(trace.inputs.values.size()) {
  for (std::uint32_t index = 0; index < trace.path.size(); ++index) {
    for (const VarId input : variables_of(trace.path[index])) mentions_[input].push_back(index);
    work_ += 1 + trace.path[index].size() / 8;
  }
}

std::vector<Value> Solver::first_inputs(std::size_t count) {
  work_ += count / 4;
  return {trace_.inputs.values.begin(), trace_.inputs.values.begin() + count};
}

bool Solver::holds(const ir::Expr& condition, std::span<const Value> values) {
  work_ += 1 + condition.size() / 2;
  const Value value = evaluate_term(condition, values);
  return value.is_known() && value.is_true();
}

std::span<const std::uint32_t> Solver::conditions_on(VarId input, std::size_t path) const {
  return {mentions_[input].begin(), std::ranges::lower_bound(mentions_[input], path)};
}

bool Solver::keeps_path(VarId input, std::size_t path, std::span<const Value> values) {
  return std::ranges::all_of(conditions_on(input, path) | std::views::reverse,
                             [&](std::uint32_t index) { return holds(trace_.path[index], values); });
}

// The secant through two points finds where a comparison tips, exactly so if it is linear.
void Solver::add_tipping_points(const ir::Expr& condition, VarId input, std::vector<Value>& values,
                                std::vector<Value>& found) {
  const bool is_comparison = condition.op() >= Op::less && condition.op() <= Op::not_equal;
  if (!is_comparison) {
    for (const ir::Expr& operand : condition.operands()) add_tipping_points(operand, input, values, found);
    return;
  }
  const Domain& domain = trace_.inputs.domains[input];
  const Value current = values[input];
  const auto gap_at = [&](const Value& point) {
    values[input] = point;
    work_ += 1 + condition.size() / 2;
    const Value a = evaluate_term(condition[0], values);
    const Value b = evaluate_term(condition[1], values);
    values[input] = current;
    return a.kind == Value::Kind::real && b.is_known() ? Value::of_real(a.real - b.real)
                                                       : compute(Op::subtract, a, b);
  };
  const Value gap = gap_at(current);
  const Value next = domain.type.is_floating()
                         ? domain.clamp(Value::of_real(current.real + std::max(1.0, std::abs(current.real))))
                         : Value::of(current.number + (current.number < domain.high ? 1 : -1));
  const Value next_gap = gap_at(next);
  if (gap.is_number() && next_gap.is_number() && next.is_number()) {
    if (gap.number != next_gap.number)
      add_with_neighbours(Value::of(current.number - gap.number * (next.number - current.number) /
                                                         (next_gap.number - gap.number)),
                          domain, found);
  } else if (gap.is_known() && next_gap.is_known() && approximate(gap) != approximate(next_gap)) {
    const double slope =
        (approximate(next_gap) - approximate(gap)) / (approximate(next) - approximate(current));
    add_with_neighbours(Value::of_real(approximate(current) - approximate(gap) / slope), domain, found);
  }
  for (const ir::Expr& side : condition.operands())
    if (side.op() == Op::constant) add_with_neighbours(evaluate_term(side, values), domain, found);
}

// Each part of the condition that is false gets a change of its own.
std::optional<std::vector<Value>> Solver::try_boundaries(const Fork& fork) {
  std::vector<Value> values = first_inputs(fork.inputs);
  if (change_one_input(fork.condition, fork.path, values)) return values;
  std::vector<ir::Expr> parts;
  add_conjuncts(fork.condition, true, parts);
  if (parts.size() < 2 || parts.size() > max_conjuncts) return std::nullopt;
  for (const ir::Expr& part : parts)
    if (!holds(part, values) && !change_one_input(part, fork.path, values)) return std::nullopt;
  return holds(fork.condition, values) ? std::optional(std::move(values)) : std::nullopt;
}

std::optional<std::vector<Value>> Solver::ignore_path(Fork fork) {
  fork.path = 0;
  return try_boundaries(fork);
}

bool Solver::change_one_input(const ir::Expr& condition, std::size_t path, std::vector<Value>& values) {
  const VarSet inputs = variables_of(condition);
  for (const VarId input : last<VarId>(inputs, max_changed_inputs) | std::views::reverse) {
    const Domain& domain = trace_.inputs.domains[input];
    const Value original = values[input];
    std::vector<Value> candidates;
    add_tipping_points(condition, input, values, candidates);
    for (const int plain : {0, 1, -1}) candidates.push_back(Value::of(plain));
    for (const std::uint32_t index : last(conditions_on(input, path), 4))
      add_tipping_points(trace_.path[index], input, values, candidates);
    if (domain.type.is_floating()) {
      for (const double far : {1e10, -1e10, 1e30, -1e30, std::numeric_limits<double>::infinity(),
                               std::numeric_limits<double>::quiet_NaN()})
        candidates.push_back(Value::of_real(far));
    } else {
      candidates.insert(candidates.end(), {Value::of(domain.high), Value::of(domain.low)});
    }
    for (const Value& candidate : candidates) {
      values[input] = domain.clamp(candidate);
      if (holds(condition, values) && keeps_path(input, path, values)) return true;
    }
    values[input] = original;
  }
  return false;
}

void Solver::learn_boundaries(const Fork& fork, Sources& sources) {
  std::vector<Value> values = first_inputs(fork.inputs);
  const VarSet inputs = variables_of(fork.condition);
  for (const VarId input : last<VarId>(inputs, 2)) {
    std::vector<Value> found;
    add_tipping_points(fork.condition, input, values, found);
    std::vector<Value>& known = sources.boundaries(trace_.inputs.sources[input]);
    for (const Value& point : found) {
      const Value value = trace_.inputs.domains[input].clamp(point);
      const auto is_same = [&](const Value& other) {
        return other.number == value.number && other.real == value.real;
      };
      if (std::ranges::none_of(known, is_same)) known.push_back(value);
    }
  }
}

bool Solver::is_intricate(const Fork& fork) const {
  const auto is_plain = [](const ir::Expr& condition) {
    const auto walk = [](const auto& self, const ir::Expr& expr) -> bool {
      const bool is_linear =
          expr.is_condition() || expr.operands().empty() || expr.op() == Op::add || expr.op() == Op::subtract;
      return is_linear && std::ranges::all_of(expr.operands(),
                                              [&](const ir::Expr& operand) { return self(self, operand); });
    };
    return walk(walk, condition) && variables_of(condition).size() == 1;
  };
  return !is_plain(fork.condition) ||
         !std::ranges::all_of(
             last(conditions_on(variables_of(fork.condition).front(), fork.path), max_conditions),
             [&](std::uint32_t index) { return is_plain(trace_.path[index]); });
}

std::optional<std::vector<Value>> Solver::ask(Smt& smt, const Fork& fork) {
  const VarSet direct = variables_of(fork.condition);
  const std::span<const VarId> latest = last<VarId>(direct, max_free_inputs);
  std::vector<VarId> free(latest.begin(), latest.end());
  std::set<std::uint32_t> related;
  for (std::size_t next = 0; next < free.size(); ++next) {
    for (const std::uint32_t index : last(conditions_on(free[next], fork.path), max_conditions)) {
      if (!related.insert(index).second) continue;
      for (const VarId input : variables_of(trace_.path[index]))
        if (free.size() < max_free_inputs && std::ranges::find(free, input) == free.end())
          free.push_back(input);
    }
  }
  std::erase_if(free, [&](VarId input) { return trace_.inputs.domains[input].type.is_floating(); });
  if (free.empty()) return std::nullopt;
  std::vector<ir::Expr> conditions{fork.condition};
  for (const std::uint32_t index : related) conditions.push_back(trace_.path[index]);
  std::size_t nodes = 0;
  for (const ir::Expr& condition : conditions) nodes += condition.size();
  if (nodes > max_nodes) return std::nullopt;
  std::vector<Value> values = first_inputs(fork.inputs);
  if (!smt.solve(conditions, free, trace_.inputs.domains, values, work_)) return std::nullopt;
  return values;
}

std::vector<Value> Solver::simplify(const Failure& failure) {
  std::vector<Value> values = first_inputs(failure.inputs);
  if (!failure.condition) return values;
  const VarSet inputs = variables_of(*failure.condition);
  for (const VarId input : last<VarId>(inputs, max_changed_inputs)) {
    const Domain& domain = trace_.inputs.domains[input];
    const Value original = values[input];
    const auto fails_at = [&](Value value) {
      values[input] = std::move(value);
      return holds(*failure.condition, values) && keeps_path(input, failure.path, values);
    };
    if (domain.type.is_floating()) {
      const auto is_enough = [&](double size) {
        return fails_at(domain.clamp(Value::of_real(size))) || fails_at(domain.clamp(Value::of_real(-size)));
      };
      if (!std::ranges::any_of(std::array{0.0, 1.0, 1e3, 1e5, 1e10, 1e20}, is_enough))
        values[input] = original;
      continue;
    }
    Integer passing = domain.plainest().number;
    Integer failing = fails_at(Value::of(passing)) ? passing : original.number;
    while (abs(failing - passing) > 1) {
      Integer middle = (failing + passing) / 2;
      (fails_at(Value::of(middle)) ? failing : passing) = std::move(middle);
    }
    values[input] = Value::of(failing);
  }
  return values;
}

}  // namespace stratify::refute
