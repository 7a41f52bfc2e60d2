#include "analysis/signals/ranges.h"

#include "analysis/box/evaluator.h"

namespace stratify::analysis::signals {
namespace {

/// Tests further up than this are not consulted.
constexpr std::size_t most_literals = 32;

}  // namespace

Ranges::Ranges(const Circuit& gates, Budget& work)
    : circuit(gates), budget(work), is_compared_(gates.size()) {
  entries_.reserve(circuit.size());
  for (Signal signal = 0; signal < circuit.size(); ++signal) {
    for (const Signal side :
         circuit[signal].is_condition() ? circuit[signal].operands : std::vector<Signal>()) {
      const bool is_constant =
          circuit[side].kind == Gate::Kind::input && span_of(circuit[side].limit).width() == 0;
      if (!is_constant) is_compared_[side] = is_compared_[unwidened(side)] = true;
    }
    entries_.push_back(
        {circuit[signal].limit, circuit[signal].kind == Gate::Kind::input ? Status::settled : Status::open});
  }
}

Signal Ranges::unwidened(Signal signal) const {
  const Gate& gate = circuit[signal];
  const bool is_widening = gate.kind == Gate::Kind::operation && gate.op == ir::Op::convert &&
                           gate.type == ir::Type::floating(64) &&
                           circuit[gate.operands[0]].type == ir::Type::floating(32);
  return is_widening ? gate.operands[0] : signal;
}

Value Ranges::narrowed(const Context& context, Signal signal, unsigned depth) const {
  Value result = entries_[signal].values;
  budget.spend(1);
  if (!is_compared_[signal]) return result;
  for (const auto& [comparison, truth] : context.literals) {
    const std::vector<Signal>& sides = circuit[comparison].operands;
    for (const VarId side : {0, 1}) {
      if (result.is_empty() || (sides[side] != signal && unwidened(sides[side]) != signal)) continue;
      const ir::Type type = result.is_number() ? ir::Type::unbounded() : circuit[signal].type;
      const ir::Type compared = result.is_number() ? type : circuit[sides[side]].type;
      const VarId other = sides[0] == sides[1] ? side : 1 - side;
      Box box;
      const Signal limit = sides[1 - side];
      const bool is_vague = depth > 0 && !is_real(entries_[limit].values);
      box.set(other, compared, is_vague ? narrowed(context, limit, depth - 1) : entries_[limit].values);
      box.set(side, type, result);
      std::vector operands(2, ir::Expr::variable(other, compared));
      operands[side] = ir::Expr::variable(side, type);
      if (type != compared) operands[side] = ir::Expr::convert(operands[side], compared);
      Evaluator({}).assume(ir::Expr::make(circuit[comparison].op, std::move(operands)), truth, box);
      result = box.is_bottom() ? Value::nothing(type) : box.get(side, type);
      budget.spend(20);
    }
  }
  return result;
}

bool Ranges::is_idle(Signal comparison, bool truth) const {
  const Gate& gate = circuit[comparison];
  const Entry& a = entries_[gate.operands[0]];
  const Entry& b = entries_[gate.operands[1]];
  return a.status == Status::settled && b.status == Status::settled &&
         !operate(gate.op, gate.type, a.values, b.values).number().contains(!truth);
}

void Ranges::collect(Signal condition, bool truth, std::vector<Context::Literal>& literals) const {
  const Gate& gate = circuit[condition];
  if (!gate.is_condition() || literals.size() >= most_literals) return;
  if (gate.op == ir::Op::logical_not) {
    collect(gate.operands[0], !truth, literals);
  } else if (gate.op < ir::Op::logical_not) {
    if (!is_idle(condition, truth)) literals.push_back({condition, truth});
  } else if (truth == (gate.op == ir::Op::logical_and)) {
    for (const Signal operand : gate.operands) collect(operand, truth, literals);
  }
}

Context Ranges::with_literals(Context context, std::vector<Context::Literal> literals) const {
  for (const Context::Literal& old : context.literals) {
    if (std::ranges::count(literals, Context::Literal{old.comparison, !old.truth}) > 0)
      context.is_impossible = true;
    if (std::ranges::count(literals, old) == 0) literals.push_back(old);
  }
  budget.spend(4 + literals.size());
  context.literals = std::move(literals);
  return context;
}

Context Ranges::with_guard(Context context, Signal guard) const {
  context.is_impossible = context.is_impossible || !is_reached(guard);
  std::vector<Context::Literal> literals;
  Signal test = circuit.last_test(guard);
  for (std::size_t count = 0; test != Circuit::start && count < most_literals; ++count) {
    collect(circuit[test].operands[0], true, literals);
    test = circuit.last_test(circuit[test].guard);
  }
  return with_literals(std::move(context), std::move(literals));
}

Context Ranges::with_condition(Context context, Signal condition, bool truth) const {
  std::vector<Context::Literal> literals;
  collect(condition, truth, literals);
  return with_literals(std::move(context), std::move(literals));
}

std::vector<std::pair<std::size_t, Context>> Ranges::branches(const Context& context, ForkId fork) const {
  if (const auto found = context.taken.find(fork); found != context.taken.end())
    return {{found->second, context}};
  std::vector<std::pair<std::size_t, Context>> result;
  for (std::size_t index = 0; index < circuit.branches(fork).size(); ++index) {
    Context inside = with_guard(context, circuit.branches(fork)[index]);
    inside.taken.emplace(fork, index);
    if (!inside.is_impossible) result.emplace_back(index, std::move(inside));
  }
  return result;
}

Signal Ranges::chosen(const Context& context, Signal choice) const {
  const Gate& gate = circuit[choice];
  if (const auto found = context.taken.find(gate.group); found != context.taken.end())
    return gate.operands[found->second];
  Signal result = ir::none;
  for (std::size_t index = 0; index < gate.operands.size(); ++index) {
    if (!is_reached(circuit.branches(gate.group)[index])) continue;
    if (result != ir::none && result != gate.operands[index]) return ir::none;
    result = gate.operands[index];
  }
  return result;
}

}  // namespace stratify::analysis::signals
