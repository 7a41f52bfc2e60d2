// Comparisons and differences of two pointers.

#include "memory/arithmetic.h"
#include "memory/encode/values.h"

namespace stratify::memory {
namespace {

/// The labels that a pointer may have once it is known to be neither null nor invalid.
std::vector<Label> valid_labels(const Value& pointer) {
  std::vector<Label> labels;
  for (const Target& target : pointer.targets) {
    if (target.label > invalid_label) labels.push_back(target.label);
  }
  return labels;
}

bool share_their_only_label(const Value& a, const Value& b) {
  const std::vector<Label> labels = valid_labels(a);
  return labels.size() == 1 && labels == valid_labels(b);
}

/// `result` if the pointers point into one object, and otherwise any value.
Expr in_one_object(const Value& a, const Value& b, const Expr& result, Type type) {
  if (a.targets.has(unknown_label) || b.targets.has(unknown_label))
    return ir::select(
        ir::logical_and(ir::equal(a.main, b.main), ir::logical_not(has_label(a, unknown_label))), result,
        Expr::any(type));
  if (!share_their_only_label(a, b)) return ir::select(ir::equal(a.main, b.main), result, Expr::any(type));
  if (!a.targets.has(null_label) && !b.targets.has(null_label)) return result;
  return ir::select(ir::equal(has_label(a, null_label), has_label(b, null_label)), result, Expr::any(type));
}

}  // namespace

/// An operand of `==`. A fixed address that was stepped to zero is null.
Value Values::equated(const Expr& pointer) const {
  Value value = evaluate_kept(pointer);
  if (!points_to_.may_step_to_null(value.targets)) return value;
  const Expr end = Expr::constant(Integer::power_of_two(program_.device_type().bits));
  const Expr is_zero = ir::logical_or(same(value.offset, number(0)), same(value.offset, end));
  return choose(ir::logical_and(has_label(value, device_label), is_zero), address_of(null_label), value);
}

/// An operand of `<`. A fixed address with a negative offset is among the highest.
Value Values::ordered(const Expr& pointer) const {
  Value value = evaluate(pointer);
  const auto may_be_high = [](const Target& target) {
    return target.label == device_label && target.offsets.low() < 0;
  };
  if (std::ranges::none_of(value.targets, may_be_high)) return value;
  const Expr end = Expr::constant(Integer::power_of_two(program_.device_type().bits));
  const Expr is_high = ir::logical_and(has_label(value, device_label), below(value.offset, number(0)));
  value.offset = ir::select(is_high, value.offset + end, value.offset);
  return value;
}

/// Holds if pointers to two different objects may still be equal: one object may follow the other directly,
/// two literals may share their storage, and the linker may give one address several names.
Expr Values::may_coincide(const Value& a, const Value& b) const {
  const auto both_may_be = [&](const auto& is_of_kind) {
    const auto matches = [&](const Target& target) {
      const ir::Object* object = program_.regions[target.label].object;
      return object != nullptr && is_of_kind(*object);
    };
    return std::ranges::any_of(a.targets, matches) && std::ranges::any_of(b.targets, matches);
  };
  if (both_may_be([](const ir::Object& object) { return object.is_constant && object.name.empty(); }) ||
      both_may_be([](const ir::Object& object) { return !object.is_defined && !object.is_outside_string; }))
    return number(1);
  const auto adjoins = [&](const Value& first, const Value& second) {
    const bool may_be_past = std::ranges::any_of(first.targets, [&](const Target& target) {
      const Strided& sizes = points_to_.object(target.label).sizes;
      if (sizes.is_empty()) return false;
      // An allocation of no bytes still has an address of its own, unlike an empty array.
      const bool is_empty_array = sizes.high() == 0 && !program_.regions[target.label].is_heap();
      return is_empty_array || target.offsets.high() >= std::max<std::int64_t>(sizes.low(), 1);
    });
    if (!may_be_past || !first.size || !second.size) return number(0);
    return ir::logical_and(same(first.offset, *first.size), same(second.offset, number(0)));
  };
  return ir::logical_or(adjoins(a, b), adjoins(b, a));
}

Expr Values::equality(const Value& a, const Value& b) const {
  if (a.main.is_constant(null_label) || b.main.is_constant(null_label)) return ir::equal(a.main, b.main);
  Expr result = ir::logical_and(ir::equal(a.main, b.main), same(a.offset, b.offset));
  const bool may_be_two_instances = std::ranges::any_of(a.targets, [&](const Target& target) {
    return !lifetimes_[target.label].is_unique && b.targets.has(target.label);
  });
  if (may_be_two_instances)
    result = ir::logical_and(result, ir::logical_or(has_label(a, null_label), any_truth()));
  const Expr neither_is_null =
      ir::logical_not(ir::logical_or(has_label(a, null_label), has_label(b, null_label)));
  if (may_be_two_instances || !share_their_only_label(a, b)) {
    const Expr may_be_two_objects =
        ir::logical_and(may_be_two_instances ? number(1) : ir::not_equal(a.main, b.main), neither_is_null);
    result = ir::select(ir::logical_and(may_be_two_objects, may_coincide(a, b)), any_truth(), result);
  }
  // The place of an object that has ended may be given to another.
  const Expr has_ended = ir::logical_or(a.is_dead, b.is_dead);
  result = ir::select(ir::logical_and(has_ended, neither_is_null), any_truth(), result);
  for (const Value* side : {&a, &b}) {
    const Value& other = side == &a ? b : a;
    for (const Label label : {invalid_label, unknown_label}) {
      if (!side->targets.has(label)) continue;
      // The offset of such a pointer means nothing, even when it is null.
      result = ir::select(has_label(*side, null_label), has_label(other, null_label), result);
      result = ir::select(has_label(*side, label), any_truth(), result);
    }
  }
  return result;
}

Expr Values::share_object(const Value& a, const Value& b) const {
  // These labels may stand for several objects.
  Expr is_vague = number(0);
  for (const Value* side : {&a, &b}) {
    for (const Label label : {invalid_label, unknown_label})
      if (side->targets.has(label)) is_vague = ir::logical_or(is_vague, has_label(*side, label));
  }
  for (const Target& target : a.targets) {
    if (!lifetimes_[target.label].is_unique && b.targets.has(target.label))
      is_vague =
          ir::logical_or(is_vague, ir::logical_and(has_label(a, target.label), has_label(b, target.label)));
  }
  return ir::select(is_vague, any_truth(), ir::equal(a.main, b.main));
}

Expr Values::is_aligned(const Value& pointer, std::int64_t alignment) const {
  const bool is_start_aligned = std::ranges::all_of(pointer.targets, [&](const Target& target) {
    const ir::Object* object = program_.regions[target.label].object;
    return object != nullptr ? std::cmp_greater_equal(object->alignment, alignment)
                             : target.label <= invalid_label || target.label == device_label;
  });
  return is_start_aligned ? is_multiple(pointer.offset, alignment) : any_truth();
}

Expr Values::compare(const Expr& expr) const {
  if (expr.op() == Op::is_known) return any_truth();
  if (expr.op() == Op::is_aligned) return is_aligned(evaluate(expr[0]), expr.value().to_int64());
  if (expr.op() == Op::same_object) return share_object(evaluate(expr[0]), evaluate(expr[1]));
  if (expr.op() == Op::equal && expr[1] == Expr::object_address(unknown_label)) {
    // Calls through a pointer ask this to find out whether they leave the program.
    const Value callee = evaluate(expr[0]);
    return ir::logical_or(has_label(callee, unknown_label), has_label(callee, device_label));
  }
  if (expr.op() == Op::equal || expr.op() == Op::not_equal) {
    const Expr are_equal = equality(equated(expr[0]), equated(expr[1]));
    return expr.op() == Op::equal ? are_equal : ir::logical_not(are_equal);
  }
  if (expr.op() == Op::distance) {
    const Value a = evaluate(expr[0]);
    const Value b = evaluate(expr[1]);
    const Expr distance =
        exact_quotient(a.offset - b.offset, std::max<std::int64_t>(expr.value().to_int64(), 1));
    return in_one_object(a, b, distance, program_.address_type());
  }
  const Value a = ordered(expr[0]);
  const Value b = ordered(expr[1]);
  const Expr holds = expr.op() == Op::less ? below(a.offset, b.offset) : at_most(a.offset, b.offset);
  return in_one_object(a, b, holds, Type::boolean());
}

}  // namespace stratify::memory
