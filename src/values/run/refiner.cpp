#include "values/run/refiner.h"

#include "values/run/pointers.h"

namespace stratify::values {
namespace {

using ir::Op;
constexpr Wide infinity = Ints::infinity;

/// The numbers whose product with `factor`, which is not zero, may be among `products`.
Ints quotients(const Ints& products, Wide factor) {
  if (factor < 0) return quotients(-products, -factor);
  if (products.is_empty() || factor == 1) return products;
  if (products.is_listed()) {
    const Ints multiples = products.filtered([&](Wide member) { return modulo(member, factor) == 0; });
    return apply(Op::divide, multiples, Ints::point(factor));
  }
  return Ints::range(products.low() <= -infinity ? -infinity : -floor_divide(-products.low(), factor),
                     products.high() >= infinity ? infinity : floor_divide(products.high(), factor));
}

/// The values that each side of a comparison can have if it holds.
std::pair<Ints, Ints> satisfying(Op op, const Ints& a, const Ints& b) {
  if (op == Op::equal) return {meet(a, b), meet(b, a)};
  if (op == Op::not_equal)
    return {b.is_point() ? a.without(b.low()) : a, a.is_point() ? b.without(a.low()) : b};
  const Wide gap = op == Op::less ? 1 : 0;
  return {b.high() >= infinity ? a : a.clipped(-infinity, b.high() - gap),
          a.low() <= -infinity ? b : b.clipped(a.low() + gap, infinity)};
}

/// The comparison that holds when `op` has this outcome, and whether its operands change places.
std::pair<Op, bool> oriented(Op op, bool outcome) {
  if (outcome) return {op, false};
  if (op == Op::equal || op == Op::not_equal) return {op == Op::equal ? Op::not_equal : Op::equal, false};
  return {op == Op::less ? Op::less_equal : Op::less, true};
}

}  // namespace

bool Refiner::assume(const Node& condition, bool outcome) {
  ++evaluator_.round().machine.steps;
  switch (condition.op) {
    case Op::less:
    case Op::less_equal:
    case Op::equal:
    case Op::not_equal:
      return assume_comparison(condition, outcome);
    case Op::logical_not:
      return assume(condition[0], !outcome);
    case Op::logical_and:
    case Op::logical_or:
      if (condition.is_range_test) {
        if (outcome) return narrow(condition[0], condition.range);
        const Ints own = evaluator_.number(condition[0]);
        return narrow(condition[0], join(own.clipped(-infinity, condition.range.low() - 1),
                                         own.clipped(condition.range.high() + 1, infinity)));
      }
      if (outcome != (condition.op == Op::logical_and)) return assume_either(condition, outcome);
      return assume(condition[0], outcome) && assume(condition[1], outcome);
    case Op::same_object:
      if (outcome && !assume_same_object(condition)) return false;
      [[fallthrough]];
    default: {
      const Ints own = evaluator_.number(condition);
      const Ints left = outcome ? own.without(0) : meet(own, Ints::point(0));
      return !left.is_empty() && (left == own || narrow(condition, left));
    }
  }
}

bool Refiner::assume_either(const Node& node, bool outcome) {
  State& state = evaluator_.state();
  State first = state;
  const bool by_first = Refiner(evaluator_.on(first)).assume(node[0], outcome);
  const bool by_second = assume(node[0], !outcome) && assume(node[1], outcome);
  has_changed_ = true;
  evaluator_.round().machine.steps += 2 + state.slots.size() / 4;
  if (!by_first) return by_second;
  if (!by_second) {
    state = std::move(first);
    return true;
  }
  for (Slot slot = 0; slot < state.slots.size(); ++slot)
    absorb(state.slots[slot], first.slots[slot], 0, nullptr);
  state.memory.absorb(first.memory, evaluator_.round().machine, nullptr);
  return true;
}

bool Refiner::assume_comparison(const Node& node, bool outcome) {
  if (node[0].type.is_floating()) {
    const Reals a = evaluator_.real(node[0]);
    const Reals b = evaluator_.real(node[1]);
    if (&node[0] == &node[1] && node.op >= Op::equal && outcome == (node.op == Op::not_equal))
      return narrow(node[0], Value::of(Reals{Reals::infinity, -Reals::infinity, true}));
    return compare(node.op, a, b).contains(outcome ? 1 : 0) &&
           narrow(node[0], Value::of(satisfying(node.op, outcome, false, a, b, node[0].type))) &&
           narrow(node[1], Value::of(satisfying(node.op, outcome, true, b, a, node[0].type)));
  }
  if (node[0].type.is_pointer()) return assume_pointers(node, outcome);
  if (evaluator_.round().has_integer_addresses && (node[0].may_be_address || node[1].may_be_address) &&
      (evaluator_.value(node[0]).is_address() || evaluator_.value(node[1]).is_address()))
    return assume_pointers(node, outcome);
  const auto [op, is_swapped] = oriented(node.op, outcome);
  const Node& left = node[is_swapped ? 1 : 0];
  const Node& right = node[is_swapped ? 0 : 1];
  const Ints a = evaluator_.number(left);
  const Ints b = evaluator_.number(right);
  const auto [new_a, new_b] = satisfying(op, a, b);
  return !new_a.is_empty() && !new_b.is_empty() && (new_a == a || narrow(left, new_a)) &&
         (new_b == b || narrow(right, new_b));
}

bool Refiner::assume_pointers(const Node& node, bool outcome) {
  if (!evaluator_.number(node).contains(outcome ? 1 : 0)) return false;
  const auto [op, is_swapped] = oriented(node.op, outcome);
  const Node& left = node[is_swapped ? 1 : 0];
  const Node& right = node[is_swapped ? 0 : 1];
  const Value a = evaluator_.value(left);
  const Value b = evaluator_.value(right);
  Pointers pointers(evaluator_);
  const bool is_order = op == Op::less || op == Op::less_equal;
  const bool are_pointers = left.type.is_pointer();
  if (are_pointers
          ? Pointers::share_their_only_target(a, b) &&
                (is_order ||
                 (op == Op::equal ? pointers.are_equal_by_target(a, b)
                                  : pointers.is_one_address(Value::address(a.object(), Ints::point(0)))))
          : pointers.are_ordered_by_offset(a, b)) {
    const auto [new_a, new_b] = satisfying(op, a.ints(), b.ints());
    return narrow(left, Value::address(a.object(), new_a)) &&
           narrow(right, Value::address(a.object(), new_b));
  }
  if (is_order) return true;
  const Value null = Value::address(Value::null);
  for (const auto& [side, own, other] : {std::tuple(&left, &a, &b), std::tuple(&right, &b, &a)}) {
    const bool is_against_null = *other == null || (other->is_integer() && other->ints().is(0));
    if (!own->is_address() || (!are_pointers && !is_against_null)) continue;
    Value allowed = *own;
    if (is_against_null && op == Op::not_equal) {
      allowed = own->without(Value::null);
    } else if (is_against_null && are_pointers) {
      allowed = own->with_offsets([](ObjectId id, const Ints& offsets) {
                     return id == device ? meet(offsets, Ints::point(0)) : Ints();
                   })
                    .without(Value::unknown);
    } else if (op == Op::equal && are_pointers && pointers.are_equal_by_target(a, b)) {
      allowed = meet(*own, *other);
    } else if (op == Op::not_equal && pointers.is_one_address(*other)) {
      allowed = own->with_offsets([&, &excluded = *other](ObjectId id, const Ints& offsets) {
        return id == excluded.object() ? offsets.without(excluded.ints().low()) : offsets;
      });
    }
    if (allowed != *own && !narrow(*side, allowed)) return false;
  }
  return true;
}

bool Refiner::assume_same_object(const Node& node) {
  const Round& round = evaluator_.round();
  for (const std::size_t side : {0, 1}) {
    const Value own = evaluator_.value(node[side]);
    const Value other = evaluator_.value(node[1 - side]);
    if (own.has(Value::unknown | Value::invalid) || other.has(Value::unknown | Value::invalid)) continue;
    Value allowed = own.with_offsets([&](ObjectId id, const Ints& offsets) {
      bool is_shared = false;
      other.for_each_target([&](ObjectId theirs, const Ints&) {
        is_shared |= round.names[theirs].family == round.names[id].family;
      });
      return is_shared ? offsets : Ints();
    });
    if (!other.has(Value::null | Value::stray)) allowed = allowed.without(Value::null | Value::stray);
    if (allowed != own && !narrow(node[side], allowed)) return false;
  }
  return true;
}

bool Refiner::narrow_variable(const Node& node, const Value& allowed) {
  Value& slot = evaluator_.state().slots[node.id];
  Value left = meet(slot, allowed);
  if (left == slot) return !slot.is_empty();
  has_changed_ = true;
  // A value that a guard has singled out is as good as a tag.
  slot = evaluator_.round().plan.splits && left.is_exact() ? std::move(left).with(Value::literal)
                                                           : std::move(left);
  return !slot.is_empty();
}

bool Refiner::narrow_cell(const Node& node, const Value& allowed) {
  const std::optional<std::pair<ObjectId, Offset>> place = evaluator_.private_cell(node);
  if (!place) return true;
  const auto [id, offset] = *place;
  const Offset bytes = node.id & ~volatile_cell;
  Machine& machine = evaluator_.round().machine;
  Memory& memory = evaluator_.state().memory;
  const Value cell = memory[id]->contents.read(Ints::point(offset), bytes, machine);
  const bool is_whole = memory[id]->contents.cell_at(offset, bytes) != nullptr;
  const bool is_plain = node.type.is_integer() ? cell.is_integer() && node.type.bits == 8 * bytes
                                               : cell.kind() == allowed.kind() && (!cell.is_integer());
  if (cell.has(Value::unset | Value::torn) || cell.is_empty() ||
      (!is_plain && !(cell.is_integer() && node.type.bits == 1)))
    return true;
  // A wider cell is not cut for this.
  if (!is_whole && memory[id]->contents.run_at(offset).width > bytes &&
      !memory[id]->contents.run_at(offset).pattern)
    return true;
  if (cell.is_integer() && node.type.bits == 1 && !Ints::truth(true, true).includes(cell.ints())) return true;
  const Value own = evaluator_.read_as(cell, node.type, bytes);
  Value left = meet(own, allowed);
  if (left.is_empty()) return false;
  if (left == own) return true;
  has_changed_ = true;
  if (evaluator_.round().plan.splits && left.is_exact()) left = left.with(Value::literal);
  edit(memory.place(id)).contents.write(offset, bytes, left, machine);
  memory.place(id)->is_forgotten = false;
  return true;
}

bool Refiner::narrow_conversion(const Node& node, const Ints& allowed) {
  const Node& operand = node[0];
  if (!operand.type.is_integer() || node.type.bits > 64) return true;
  const Ints own = evaluator_.number(operand);
  if (own.is_listed())
    return narrow(operand, own.filtered([&](Wide member) {
      return allowed.contains(wrap(Ints::point(member), node.type).low());
    }));
  const Wide period = Wide{1} << node.type.bits;
  if (!own.is_finite() || own.high() - own.low() > 2 * period) return true;
  const Ints results = meet(allowed, node.range);
  Ints left;
  for (Wide turn = floor_divide(own.low() - node.range.low(), period);
       turn * period + node.range.low() <= own.high(); ++turn)
    left = join(left, meet(own, results.shifted(turn * period)));
  return narrow(operand, left);
}

bool Refiner::narrow_arithmetic(const Node& node, const Ints& allowed) {
  const Ints a = evaluator_.number(node[0]);
  const Ints b = evaluator_.number(node[1]);
  if (a.is_empty() || b.is_empty()) return false;
  if (node.op == Op::add)
    return (a.is_point() || narrow(node[0], allowed - b)) && (b.is_point() || narrow(node[1], allowed - a));
  if (node.op == Op::subtract)
    return (a.is_point() || narrow(node[0], allowed + b)) && (b.is_point() || narrow(node[1], a - allowed));
  const auto may_give = [&](const Ints& x, const Ints& y) {
    return !meet(apply(node.op, x, y), allowed).is_empty();
  };
  if (b.is_point() && a.is_listed())
    return narrow(node[0], a.filtered([&](Wide x) { return may_give(Ints::point(x), b); }));
  if (a.is_point() && b.is_listed())
    return narrow(node[1], b.filtered([&](Wide y) { return may_give(a, Ints::point(y)); }));
  if (node.op == Op::multiply && a.is_point() && !a.is(0))
    return narrow(node[1], quotients(allowed, a.low()));
  if (!b.is_point() || b.low() <= 0) return true;
  const Ints unit =
      node.op == Op::shift_left || node.op == Op::shift_right ? apply(Op::shift_left, Ints::point(1), b) : b;
  if (!unit.is_point()) return true;
  const Ints results = meet(apply(node.op, a, b), allowed);
  if (results.is_empty()) return false;
  const Ints hull = Ints::range(results.low(), results.high());
  const Wide rest = unit.low() - 1;
  switch (node.op) {
    case Op::multiply:
    case Op::shift_left:
      return narrow(node[0], quotients(results, unit.low()));
    case Op::shift_right:
      return narrow(node[0], hull * unit + Ints::range(0, rest));
    case Op::divide:
      return narrow(node[0],
                    hull * unit + Ints::range(hull.low() > 0 ? 0 : -rest, hull.high() < 0 ? 0 : rest));
    case Op::remainder:
    case Op::bit_and: {
      const Wide modulus = node.op == Op::remainder ? b.low() : b.low() + 1;
      const bool is_residue = node.op == Op::remainder || (modulus & b.low()) == 0;
      Ints left = results.contains(0) ? a : a.without(0);
      if (node.op == Op::bit_and && a.low() >= 0) left = left.clipped(results.low(), infinity);
      if (is_residue && results.is_point() && a.is_finite())
        left = meet(left, Ints::range(a.low() + modulo(results.low() - a.low(), modulus), a.high(), modulus));
      return narrow(node[0], left);
    }
    default:
      return true;
  }
}

bool Refiner::narrow(const Node& node, const Ints& allowed) {
  if (allowed.is_empty()) return false;
  if (node.may_be_address && evaluator_.round().has_integer_addresses && node.op != Op::variable) {
    // The rules for numbers do not hold of offsets.
    const auto is_address = [&](const Node* operand) {
      return operand != nullptr && evaluator_.value(*operand).is_address();
    };
    if (node.op != Op::read && std::ranges::any_of(node.operands, is_address)) return true;
  }
  switch (node.op) {
    case Op::constant:
      return !meet(node.range, allowed).is_empty();
    case Op::variable:
      return narrow_variable(node, Value::of(allowed));
    case Op::read:
      return narrow_cell(node, Value::of(allowed));
    case Op::negate:
      return narrow(node[0], -allowed);
    case Op::convert:
      return narrow_conversion(node, allowed);
    case Op::select: {
      const bool may_be_first = !meet(evaluator_.number(node[1]), allowed).is_empty();
      const bool may_be_second = !meet(evaluator_.number(node[2]), allowed).is_empty();
      if (may_be_first == may_be_second) {
        const Ints condition = evaluator_.number(node[0]);
        if (!may_be_first || (condition.contains(0) && condition.may_be_nonzero())) return may_be_first;
        return narrow(node[condition.contains(0) ? 2 : 1], allowed);
      }
      return assume(node[0], may_be_first) && narrow(node[may_be_first ? 1 : 2], allowed);
    }
    case Op::distance: {
      const Value a = evaluator_.value(node[0]);
      const Value b = evaluator_.value(node[1]);
      if (!Pointers::share_their_only_target(a, b) || node.range.low() < 1) return true;
      const Wide rest = residues(a.ints() - b.ints(), node.range.low()).is(0) ? 0 : node.range.low() - 1;
      const Ints bytes = allowed * node.range + Ints::range(-rest, rest);
      return narrow(node[0], Value::address(a.object(), meet(a.ints(), b.ints() + bytes))) &&
             narrow(node[1], Value::address(a.object(), meet(b.ints(), a.ints() - bytes)));
    }
    default:
      break;
  }
  if (node.op >= Op::add && node.op <= Op::bit_xor) return narrow_arithmetic(node, allowed);
  if (node.op < Op::less || node.op > Op::logical_or) return true;
  if (allowed.contains(0) == allowed.contains(1)) return allowed.contains(0);
  return assume(node, allowed.contains(1));
}

bool Refiner::narrow_step(const Node& node, const Value& allowed) {
  const Value base = evaluator_.value(node[0]);
  const Ints bytes = evaluator_.number(node[1]) * node.range;
  const bool may_be_anywhere = allowed.has(Value::unknown);
  Ints steps;
  Value left = base.with_offsets([&](ObjectId id, const Ints& offsets) {
    const Ints* wanted = allowed.offsets_in(id);
    if (may_be_anywhere || (wanted != nullptr && id == device)) {
      steps = Ints::all();
      return offsets;
    }
    if (wanted == nullptr) return Ints();
    steps = join(steps, *wanted - offsets);
    return meet(offsets, *wanted - bytes);
  });
  if (!allowed.has(Value::null | Value::stray | Value::invalid))
    left = left.without(Value::null | Value::stray | Value::invalid);
  if (left != base && !narrow(node[0], left)) return false;
  const bool is_only_targets = !left.has(Value::null | Value::stray | Value::unknown | Value::invalid);
  return !is_only_targets || bytes.is_point() || node.range.is(0) ||
         narrow(node[1], quotients(steps, node.range.low()));
}

bool Refiner::narrow(const Node& node, const Value& allowed) {
  if (allowed.is_empty()) return false;
  if (allowed.is_integer()) return node.type.is_integer() ? narrow(node, allowed.ints()) : true;
  switch (node.op) {
    case Op::variable:
      return narrow_variable(node, allowed);
    case Op::read:
      return narrow_cell(node, allowed);
    case Op::advance:
    case Op::element:
      return narrow_step(node, allowed);
    case Op::negate: {
      if (!node.type.is_floating()) return true;
      const Reals reals = allowed.reals();
      return narrow(node[0], Value::of(Reals{-reals.high, -reals.low, reals.may_be_nan}));
    }
    case Op::convert: {
      if (allowed.is_address())
        return !node[0].type.is_pointer() || !evaluator_.value(node).is_address() || narrow(node[0], allowed);
      // Widening a float changes no value. A bound that is no float is rounded inwards or to the nearest.
      if (!node.type.is_ieee() || !node[0].type.is_ieee() || node[0].type.bits > node.type.bits) return true;
      return narrow(node[0], Value::of(to_reals(allowed.reals(), node[0].type)));
    }
    default:
      return true;
  }
}

bool Refiner::propagate(const std::vector<Equality>& equalities) {
  const auto carry = [&](const Equality& equality) {
    const Value left = evaluator_.value(*equality.left);
    const Value right = evaluator_.value(*equality.right);
    evaluator_.round().machine.steps += 2;
    if (left == right || left.kind() != right.kind()) return true;
    return (right.includes(left) || narrow(*equality.left, right)) &&
           (left.includes(right) || narrow(*equality.right, left));
  };
  if (!has_changed_) return true;
  has_changed_ = false;
  if (!std::ranges::all_of(equalities, carry)) return false;
  // What the earlier ones have learnt goes forwards again.
  return !has_changed_ || equalities.size() == 1 ||
         std::all_of(equalities.rbegin() + 1, equalities.rend(), carry);
}

}  // namespace stratify::values
