// The part of `Evaluator` that relates two addresses.

#include <algorithm>

#include "certify/replay/evaluator.h"

namespace stratify::certify::replay {

bool Evaluator::is_inside(const Value& pointer, bool may_be_at_end) const {
  return pointer.is_address() && std::ranges::all_of(*pointer.targets, [&](InstanceId id) {
           if (world_.declared(id) == nullptr)
             return may_be_at_end && pointer.integers() == Interval::point(0);
           const Object* object = state_.memory.find(id);
           return object != nullptr && !object->may_be_dead &&
                  leq(pointer.integers(), {0, *object->size.low - (may_be_at_end ? 0 : 1)});
         });
}

bool Evaluator::share_instance(const Value& a, const Value& b) const {
  return a.is_address() && b.is_address() && !a.may_be_null && !b.may_be_null && a.targets->size() == 1 &&
         *a.targets == *b.targets && !world_[a.targets->front()].is_many;
}

/// One object may follow another directly, literals may share their storage, and the linker may give one
/// address several names.
bool Evaluator::are_apart(const Value& a, const Value& b) const {
  if (!a.is_address() || !b.is_address() || overlap(*a.targets, *b.targets) ||
      (a.may_be_null && b.may_be_null))
    return false;
  const auto may_be_shared = [&](InstanceId id) {
    const ir::Object* object = world_.declared(id);
    return object != nullptr && (!object->is_defined || (object->is_constant && object->name.empty()));
  };
  const auto is_strict = [&](const Value& side) {
    const auto is_function = [&](InstanceId id) { return world_.declared(id) == nullptr; };
    return is_inside(side, std::ranges::all_of(*side.targets, is_function));
  };
  return is_strict(a) && is_strict(b) &&
         (std::ranges::none_of(*a.targets, may_be_shared) || std::ranges::none_of(*b.targets, may_be_shared));
}

/// Whether the two operands, as numbers, differ by just what their offsets do.
bool Evaluator::follow_offsets(const ir::Expr& node, const Value& a, const Value& b) const {
  if (!share_instance(a, b)) return false;
  const ir::Type type = node[0].type();
  // An object may lie on both sides of the highest signed number.
  return type.is_pointer() ||
         (type == world_.word() && node[1].type() == type && is_inside(a, true) && is_inside(b, true));
}

Value Evaluator::compare_addresses(const ir::Expr& node, const Value& a, const Value& b) const {
  if (follow_offsets(node, a, b))
    return compute(node, Value::of(a.integers(), a.stride()), Value::of(b.integers(), b.stride()));
  if (node.op() == ir::Op::equal || node.op() == ir::Op::not_equal) {
    const Value& address = a.is_address() ? a : b;
    const bool is_not_null =
        !address.may_be_null && (node[0].type().is_pointer() || is_inside(address, true));
    if (a.is_zero() || b.is_zero() ? is_not_null : are_apart(a, b))
      return Value::of(node.op() != ir::Op::equal);
  }
  return Value::truth(true, true);
}

Value Evaluator::relate(const ir::Expr& node, const Value& a, const Value& b) const {
  if (node.op() == ir::Op::same_object) {
    if (share_instance(a, b) || (a.is_zero() && b.is_zero())) return Value::of(1);
    const bool are_distinct = a.is_address() && b.is_address() && !overlap(*a.targets, *b.targets) &&
                              !(a.may_be_null && b.may_be_null);
    return Value::truth(true, !are_distinct);
  }
  if (a.is_zero() && b.is_zero()) return Value::of(0);
  const Interval bytes = a.integers() - b.integers();
  if (!share_instance(a, b) || !leq(bytes, world_.word(true).range())) return Value::of(world_.word(true));
  const Integer unit = std::max(node.value(), Integer(1));
  return Value::of(Interval{*bytes.low / unit, *bytes.high / unit});
}

bool Evaluator::assume_of_pointers(const ir::Expr& comparison, bool truth) {
  const ir::Op op = comparison.op();
  const bool is_order = op == ir::Op::less || op == ir::Op::less_equal;
  const bool are_equal = !is_order && (op == ir::Op::equal) == truth;
  for (const int side : {0, 1}) {
    if (comparison[side].op() != ir::Op::variable) continue;
    const Value other = value(comparison[1 - side]);
    Value& own = variable(comparison[side].id());
    if (!is_order && other.is_zero()) {
      own.may_be_null = false;
      if (!own.is_address()) own.confine({1, std::nullopt});
      if (are_equal) own = {.range = other.range, .may_be_unset = own.may_be_unset};
      continue;
    }
    if (!share_instance(own, other)) continue;
    Interval kept = other.integers();
    if (is_order) {
      const bool is_below = (side == 0) == truth;
      const bool is_strict = (op == ir::Op::less) == truth;
      if (is_strict) kept = kept + Interval::point(is_below ? -1 : 1);
      (is_below ? kept.low : kept.high).reset();
    } else if (!are_equal) {
      if (!kept.is_point()) continue;
      kept = own.integers();
      if (kept.low == other.point()) *kept.low += 1;
      if (kept.high == other.point()) *kept.high -= 1;
    }
    if (!own.confine(kept)) return false;
  }
  return true;
}

}  // namespace stratify::certify::replay
