#include "analysis/signals/circuit.h"

#include "analysis/box/arithmetic.h"
#include "analysis/signals/span.h"

namespace stratify::analysis::signals {

using ir::Op;
using Kind = Gate::Kind;

Value operate(Op op, ir::Type type, const Value& a, const Value& b) {
  if (a.is_empty() || b.is_empty()) return Value::nothing(type);
  if (type.is_floating() && !type.is_ieee()) return Real();
  if (op == Op::convert) {
    if (type.is_floating()) return a.is_number() ? to_real(a.number(), type) : to_real(a.real(), type);
    return a.is_number() ? wrap(a.number(), type) : to_number(a.real(), type);
  }
  if (op == Op::negate) return a.is_number() ? Value(-a.number()) : Value(-a.real());
  if (op == Op::between) return Number(Interval{a.number().range().low, b.number().range().high});
  if (a.is_number()) return apply(op, a.number(), b.number());
  if (type.is_integer()) return compare(op, a.real(), b.real());
  if (op == Op::multiply) return fusable_product(a.real(), b.real(), type);
  return apply(op, a.real(), b.real(), type);
}

Circuit::Circuit() {
  add({Kind::guard, ir::Type::boolean(), start, {}, Number(Integer(1))});
  places_.emplace(start, Place{0, start, start, start});
}

std::vector<Signal> Circuit::sources(Signal signal) const {
  const Gate& gate = gates_[signal];
  std::vector<Signal> result = gate.operands;
  // These tests would tie all the delays of a loop into one cycle, and seldom narrow any.
  if (gate.kind == Kind::delay) result.pop_back();
  if (signal != start && gate.kind != Kind::input) result.push_back(places_.at(gate.guard).last_branch);
  if (gate.kind == Kind::choice)
    result.insert(result.end(), forks_[gate.group].begin(), forks_[gate.group].end());
  return result;
}

bool Circuit::dominates(Signal outer, Signal inner) const {
  const std::uint32_t depth = places_.at(outer).depth;
  while (places_.at(inner).depth > depth) {
    const Signal jump = places_.at(inner).jump;
    inner = places_.at(jump).depth >= depth ? jump : gates_[inner].guard;
  }
  return inner == outer;
}

Signal Circuit::common_guard(Signal a, Signal b) const {
  while (a != b) {
    Signal& later = a > b ? a : b;
    later = gates_[later].guard;
  }
  return a;
}

Signal Circuit::add(Gate gate) {
  gates_.push_back(std::move(gate));
  return gates_.size() - 1;
}

Signal Circuit::constant(const Integer& value) {
  const auto [place, is_new] = integers_.try_emplace(value, size());
  if (is_new) input(ir::Type::unbounded(), Number(value), start);
  return place->second;
}

Signal Circuit::constant(double value, ir::Type type) {
  if (!type.is_ieee()) return input(type, Real(), start);
  if (std::isnan(value)) return input(type, Real::point(value), start);
  const auto [place, is_new] = reals_.try_emplace({value, type.bits}, size());
  if (is_new) input(type, Real::point(value), start);
  return place->second;
}

Signal Circuit::input(ir::Type type, Value limit, Signal guard) {
  return add({Kind::input, type, guard, {}, std::move(limit)});
}

Signal Circuit::sample(ir::Type type, std::vector<Signal> operands, Signal guard) {
  return add({Kind::sample, type, guard, std::move(operands), Value::any(type)});
}

bool Circuit::is_enumerated(Signal signal) const {
  return gates_[signal].kind == Kind::choice &&
         std::ranges::all_of(gates_[signal].operands,
                             [&](Signal each) { return gates_[each].is_constant(); });
}

bool Circuit::is_among_constants(Signal signal) const {
  return gates_[signal].kind == Gate::Kind::choice &&
         std::ranges::all_of(gates_[signal].operands, [&](Signal each) {
           return gates_[each].kind == Kind::input && span_of(gates_[each].limit).width() == 0;
         });
}

std::optional<Signal> Circuit::simplified(Op op, ir::Type type, const std::vector<Signal>& operands,
                                          Signal guard) {
  const Signal a = operands.front();
  const Signal b = operands.back();
  if (!type.is_integer() || op == Op::between) return std::nullopt;
  const auto is = [&](Signal signal, int value) {
    return gates_[signal].is_constant() && gates_[signal].limit.number().value() == value;
  };
  if (op == Op::logical_not)
    return gates_[a].is_constant() ? std::optional(constant(is(a, 0))) : std::nullopt;
  if (op == Op::logical_and || op == Op::logical_or) {
    const int neutral = op == Op::logical_and ? 1 : 0;
    if (is(a, neutral) || is(b, 1 - neutral)) return b;
    return is(b, neutral) || is(a, 1 - neutral) ? std::optional(a) : std::nullopt;
  }
  if (gates_[a].is_constant() && gates_[b].is_constant()) {
    const Number result = operate(op, type, gates_[a].limit, gates_[b].limit).number();
    return result.is_point() ? std::optional(constant(result.value())) : std::nullopt;
  }
  if (gates_[a].is_condition()) {
    if ((op == Op::convert && type.range().contains(1)) || (op == Op::not_equal && is(b, 0))) return a;
    if (op == Op::equal && is(b, 0)) return operation(Op::logical_not, type, {a}, guard);
  }
  // An index that is one of a few constants stays so, and each look-up through it takes the same branch.
  if ((op < Op::less || op == Op::convert) && is_enumerated(a) && (a == b || gates_[b].is_constant())) {
    std::vector<Signal> results = gates_[a].operands;
    for (Signal& each : results) {
      std::vector<Signal> fixed = operands;
      std::ranges::replace(fixed, a, Signal{each});
      each = operation(op, type, std::move(fixed), guard);
    }
    return choice(gates_[a].group, type, std::move(results), guard);
  }
  return std::nullopt;
}

Signal Circuit::operation(Op op, ir::Type type, std::vector<Signal> operands, Signal guard) {
  if (const std::optional<Signal> simple = simplified(op, type, operands, guard)) return *simple;
  Gate gate{Kind::operation, type, guard, std::move(operands), Value::any(type), op};
  // Of two equal products of floats, a compiler may fuse one and round the other.
  if (op == Op::between || (type.is_floating() && op == Op::multiply)) return add(std::move(gate));
  const auto [place, is_new] =
      operations_.try_emplace({op, type.kind, type.is_signed, type.bits, gate.operands}, size());
  if (is_new || !dominates(gates_[place->second].guard, guard)) place->second = add(std::move(gate));
  return place->second;
}

Signal Circuit::truth(Signal value, Signal guard) {
  return operation(Op::not_equal, ir::Type::boolean(), {value, constant(0)}, guard);
}

Signal Circuit::guard(Signal parent, Signal condition, bool is_assertion) {
  const Signal result = add({Kind::guard, ir::Type::boolean(), parent, {}, Number(Integer(1))});
  if (condition != ir::none) gates_[result].operands = {condition};
  const Place& above = places_.at(parent);
  const Place& far = places_.at(above.jump);
  const bool skips = above.depth - far.depth == far.depth - places_.at(far.jump).depth;
  places_.emplace(result, Place{above.depth + 1, skips ? far.jump : parent,
                                condition != ir::none ? result : above.last_test,
                                condition != ir::none && !is_assertion ? result : above.last_branch});
  return result;
}

ForkId Circuit::fork(std::vector<Signal> branches) {
  forks_.push_back(std::move(branches));
  return forks_.size() - 1;
}

Signal Circuit::choice(ForkId fork, ir::Type type, std::vector<Signal> operands, Signal guard) {
  if (std::ranges::count(operands, operands.front()) == std::ssize(operands)) return operands.front();
  return add({Kind::choice, type, guard, std::move(operands), Value::any(type), Op::select, fork});
}

}  // namespace stratify::analysis::signals
