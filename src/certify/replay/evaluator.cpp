#include "certify/replay/evaluator.h"

#include <algorithm>
#include <cmath>

namespace stratify::certify::replay {
namespace {

using ir::Expr;
using ir::Op;

/// Whether the checker's range arithmetic can follow it.
bool is_numeric(const Expr& expr) {
  return !expr.type().is_pointer() && expr.op() < Op::null &&
         std::ranges::all_of(expr.operands(), is_numeric);
}

}  // namespace

Value as_cell(World& world, Value value, ir::Type type, unsigned bytes) {
  if (type.is_floating()) return type.is_ieee() && type.bits == 8 * bytes ? value : Value();
  if (!value.is_address()) return value;
  if (bytes != world.program.pointer_bytes) return {};
  for (const InstanceId target : *value.targets) world[target].was_stored = true;
  return value;
}

Value Evaluator::from_cell(const Value& cell, ir::Type type, unsigned bytes) const {
  if (cell.may_be_unset || is_opaque(type)) return any(type);
  if (type.is_floating()) {
    if (type.bits != 8 * bytes) return any(type);
    return cell.is_real() ? cell : real_with_bits(bits_of(cell, bytes), type);
  }
  const ir::Type integer = type.is_pointer() ? world_.word() : type;
  if (cell.is_address()) return converted(cell, world_.word(), type);
  if (integer.bits == 8 * bytes)
    return converted(cell.is_real() ? bits_of(cell, bytes) : cell, integer, type);
  // What the spare bits of a cell do to the value is not known.
  const Value bits = bits_of(cell, bytes);
  return type.is_integer() && type.bits < 8 * bytes && leq(bits.integers(), type.range()) ? bits : any(type);
}

Value& Evaluator::variable(VarId id) {
  if (world_.program.variables[id].function != frame_.function) throw GivenUp();
  return state_.variables[world_.survey.slots[id]];
}

InstanceId Evaluator::instance_of(ir::ObjectId object) {
  const ir::Object& declared = world_.program.objects[object];
  if (declared.storage == ir::Object::Storage::fixed) return world_.of_object(object);
  if (declared.storage == ir::Object::Storage::heap || declared.function != frame_.function) throw GivenUp();
  return world_.of_object(object, frame_.depth);
}

bool Evaluator::is_wild(const Value& pointer) const {
  if (pointer.is_address()) return false;
  const Interval& addresses = pointer.integers();
  return !addresses.is_finite() ||
         (*addresses.high - *addresses.low).bit_width() > std::min(16U, 4 * world_.program.pointer_bytes);
}

Value Evaluator::read(VarId id) {
  Value held = variable(id);
  held.may_be_unset = false;
  if (held.is_address() || held.is_point()) return held;
  const ir::Type type = world_.program.variables[id].type;
  if (type.is_floating()) return held.is_real() ? held : any(type);
  return held.confine((type.is_pointer() ? world_.word() : type).range()) ? held : any(type);
}

Range Evaluator::range(VarId id) { return plain(read(id), world_.program.variables[id].type).range; }

void Evaluator::narrow(VarId id, const Range& narrower) {
  Value& held = variable(id);
  if (world_.program.variables[id].type.is_floating()) {
    held.range = narrower;
  } else if (!held.is_address()) {
    held.confine(narrower.integers);
  }
}

/// Of an address as a number, only the alignment of its objects is known.
Value Evaluator::plain(const Value& value, ir::Type type) const {
  if (!value.is_address()) return value;
  Stride stride = value.stride();
  for (const InstanceId target : *value.targets) {
    const ir::Object* declared = world_.declared(target);
    stride.step = gcd(stride.step, declared == nullptr ? 1 : declared->alignment);
  }
  if (value.may_be_null) stride.step = gcd(stride.step, stride.residue);
  return Value::of(any(type).integers(), stride);
}

Value Evaluator::converted(const Value& value, ir::Type from, ir::Type to) const {
  const ir::Type integer = to.is_pointer() ? world_.word() : to;
  if (!value.is_address()) return wrapped(value, integer);
  // A signed integer that is wider than a pointer is extended in a way that the offsets do not tell.
  if (integer.bits == world_.word().bits) return value.with(wrapped(value, world_.word(true)));
  return from.is_pointer() && integer.bits > world_.word().bits ? any(to)
                                                                : wrapped(plain(value, from), integer);
}

Value Evaluator::moved(const Value& pointer, const Expr& advance) {
  Value index = number(advance[1]);
  if (advance.op() == Op::element && !index.is_point()) {
    const std::optional<Integer> count = number(advance[2]).integers().high;
    index.confine({0, count ? std::optional(*count - 1) : std::nullopt});
  }
  const Value bytes = scaled(index, advance.value());
  if (bytes.is_zero()) return pointer;
  if (pointer.may_be_null || (!pointer.is_address() && pointer.integers().contains(0)))
    return any(advance.type());
  if (!pointer.is_address()) return wrapped(sum(pointer, bytes), world_.word());
  return pointer.with(sum(pointer, bytes));
}

Value Evaluator::place(const Expr& pointer) {
  if (pointer.op() == Op::advance || pointer.op() == Op::element) return moved(place(pointer[0]), pointer);
  Value root = value(pointer);
  root.may_be_null = false;
  if (!root.is_address()) root.confine({1, std::nullopt});
  return root;
}

Value Evaluator::chosen(const Expr& condition, const Expr& then, const Expr& otherwise) {
  const Range test = number(condition).range;
  if (!test.may_be_false()) return value(then);
  if (!test.may_be_true()) return value(otherwise);
  const auto arm = [&](const Expr& expr, bool truth) -> std::optional<Value> {
    if (expr.op() == Op::constant) return value(expr);
    const std::vector<Value> before = state_.variables;
    world_.work += before.size() / 4;
    std::optional<Value> result = assume(condition, truth) ? std::optional(value(expr)) : std::nullopt;
    std::ranges::copy(before, state_.variables.begin());
    return result;
  };
  const std::optional<Value> first = arm(then, true);
  const std::optional<Value> second = arm(otherwise, false);
  return first && second ? join(*first, *second) : first ? *first : second ? *second : any(then.type());
}

/// A product that a fused operation leaves unrounded lies between the neighbours of the rounded one.
Value Evaluator::rounded_either_way(const Expr& product, const Value& a, const Value& b) const {
  Value result = compute(product, a, b);
  Range& reals = result.range;
  if (!reals.has_reals() || !product.type().is_ieee()) return result;
  const bool is_exact = a.range.low == a.range.high && b.range.low == b.range.high &&
                        (std::abs(reals.low) > 1e-30 || a.range.low == 0 || b.range.low == 0) &&
                        std::fma(a.range.low, b.range.low, -reals.low) == 0;
  if (is_exact) return result;
  reals.low = neighbour(reals.low, product.type(), false);
  reals.high = neighbour(reals.high, product.type(), true);
  return result;
}

Value Evaluator::arithmetic(const Expr& expr) {
  const Op op = expr.op();
  const Value a = value(expr[0]);
  if (expr.operands().size() == 1) return compute(expr, plain(a, expr[0].type()), a);
  const Value b = value(expr[1]);
  if (!a.is_address() && !b.is_address()) {
    const bool may_fuse = op == Op::multiply && world_.program.may_fuse && expr.type().is_floating();
    return may_fuse ? rounded_either_way(expr, a, b) : compute(expr, a, b);
  }
  if (expr.is_condition()) return compare_addresses(expr, a, b);
  if (op == Op::subtract && follow_offsets(expr, a, b)) return sum(a, scaled(b, -1));
  // A number from a wide range may be the way to another object.
  if (a.is_address() != b.is_address() && !a.may_be_null && !b.may_be_null && !is_wild(a) && !is_wild(b)) {
    if (op == Op::add) return (a.is_address() ? a : b).with(sum(a, b));
    if (op == Op::subtract && a.is_address()) return a.with(sum(a, scaled(b, -1)));
  }
  return compute(expr, plain(a, expr[0].type()), plain(b, expr[1].type()));
}

bool Evaluator::is_known(const Value& pointer) {
  if (!pointer.is_place() || !is_inside(pointer, false)) return false;
  const Object& object = *state_.memory.find(pointer.targets->front());
  for (Integer at = pointer.point(); at < std::min(*object.size.low, Integer(Contents::extent)); at += 1) {
    ++world_.work;
    const Value byte = object.contents.read(at.to_int64(), 1);
    if (!byte.is_point() || byte.is_zero()) return byte.is_point();
  }
  return false;
}

Value Evaluator::value(const Expr& expr) {
  ++world_.work;
  switch (expr.op()) {
    case Op::constant:
      return {Range::of_constant(expr)};
    case Op::variable:
      return read(expr.id());
    case Op::any:
      return any(expr.type());
    case Op::null:
      return Value::of(0);
    case Op::object_address:
      return world_[instance_of(expr.id())].address;
    case Op::function_address:
      return world_[world_.of_function(expr.id())].address;
    case Op::advance:
    case Op::element:
      return moved(value(expr[0]), expr);
    case Op::select:
      return chosen(expr[0], expr[1], expr[2]);
    case Op::logical_and:
    case Op::logical_or: {
      const bool decisive = expr.op() == Op::logical_or;
      const Range first = number(expr[0]).range;
      if (decisive ? !first.may_be_false() : !first.may_be_true()) return Value::of(decisive);
      const Range second = number(expr[1]).range;
      return decisive ? Value::truth(second.may_be_false(), first.may_be_true() || second.may_be_true())
                      : Value::truth(first.may_be_false() || second.may_be_false(), second.may_be_true());
    }
    case Op::convert:
      if (!expr.type().is_floating() && !expr[0].type().is_floating())
        return converted(value(expr[0]), expr[0].type(), expr.type());
      return compute(expr, number(expr[0]), {});
    case Op::distance:
    case Op::same_object:
      return relate(expr, value(expr[0]), value(expr[1]));
    case Op::is_aligned: {
      const Stride stride = number(expr[0]).stride();
      const bool may_hold = stride.residue % gcd(stride.step, expr.value()) == 0;
      return Value::truth(!may_hold || stride.step % expr.value() != 0, may_hold);
    }
    case Op::is_known:
      return Value::of(is_known(value(expr[0])));
    case Op::read:
      throw GivenUp();
    default:
      return arithmetic(expr);
  }
}

bool Evaluator::assume(const Expr& condition, bool truth) {
  const Range test = number(condition).range;
  if (!test.may_be_true() || !test.may_be_false()) return truth ? test.may_be_true() : test.may_be_false();
  world_.work += 3 * condition.size();
  if (is_numeric(condition)) return certify::assume(condition, truth, *this);
  if (condition.op() == Op::logical_not) return assume(condition[0], !truth);
  if (condition.is_logical()) {
    if ((condition.op() == Op::logical_and) == truth)
      return assume(condition[0], truth) && assume(condition[1], truth);
    // One operand has to do it if the other cannot.
    for (const int side : {0, 1}) {
      const Range other = number(condition[1 - side]).range;
      if (truth ? !other.may_be_true() : !other.may_be_false()) return assume(condition[side], truth);
    }
    return true;
  }
  return !condition.is_condition() || !condition[0].type().is_pointer() ||
         assume_of_pointers(condition, truth);
}

}  // namespace stratify::certify::replay
