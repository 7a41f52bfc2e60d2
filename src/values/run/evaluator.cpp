#include "values/run/evaluator.h"

#include "values/run/pointers.h"
#include "values/run/refiner.h"

namespace stratify::values {
namespace {

using ir::Op;

Ints truth_of(const Ints& number) { return Ints::truth(number.contains(0), number.may_be_nonzero()); }

/// A superset of the exclusive or that depends only on how many bytes the operands fill.
Ints blurred(const Ints& a, const Ints& b) {
  const unsigned bits =
      std::max({bit_width(a.low()), bit_width(a.high()), bit_width(b.low()), bit_width(b.high())});
  if (bits <= 1 || bits > 64 || a.is_empty() || b.is_empty()) return apply(Op::bit_xor, a, b);
  const Wide size = Wide{1} << std::max(std::bit_ceil(bits), 8U);
  return Ints::range(std::min(a.low(), b.low()) < 0 ? -size : 0, size - 1);
}

/// Those of the numbers that an address may be, as far as the alignment of its objects tells.
Ints aligned_part(const Ints& numbers, const Value& address, const Names& names) {
  if (!address.is_address() || address.has(~unsigned{Value::literal}) || !numbers.is_finite()) return numbers;
  Ints result;
  address.for_each_target([&](ObjectId id, const Ints& offsets) {
    const ir::Object* declared = names[id].declared;
    const Wide unit =
        declared == nullptr || !offsets.is_finite() ? 1 : gcd(declared->alignment, offsets.stride());
    result = join(result, Ints::range(numbers.low() + modulo(offsets.low() - numbers.low(), unit),
                                      numbers.high(), unit));
  });
  return result.is_empty() ? numbers : result;
}

/// Offsets that no pointer can reach without wrapping around the end of memory.
constexpr Wide farthest = Wide{1} << 63;

}  // namespace

ObjectId Evaluator::object_of(ir::ObjectId object) const {
  if ((call_.depth == 0 && call_.thread == 0) ||
      round_.source.objects[object].storage == ir::Object::Storage::fixed)
    return Names::of_object(object);
  return round_.names.of_local(object, call_.depth, call_.thread);
}

void Evaluator::note_comparison(const Node& node, const Ints& a, const Ints& b) {
  if (round_.widened_loops == 0 || a.is_empty() || b.is_empty()) return;
  for (const auto& [seen, limit] : {std::pair(&a, &b), std::pair(&b, &a)}) {
    if (seen->is_point()) continue;
    round_.landmarks.note(*seen, limit->high());
    if (!limit->is_point()) round_.landmarks.note(*seen, limit->low());
    // To differ from one of several values bounds nothing.
    if (!store_.has_threads() || (!limit->is_point() && node.op >= Op::equal)) continue;
    const Node& bound = node[limit == &a ? 0 : 1];
    if (bound.op == Op::constant || (limit->is_point() && value(bound).has(Value::literal)) ||
        round_.object_landmarks.is_steady(bound, *limit))
      round_.object_landmarks.note_comparison(*seen, *limit);
  }
}

Ints Evaluator::comparison(const Node& node) {
  if (node[0].type.is_floating()) return compare(node.op, real(node[0]), real(node[1]));
  const bool are_pointers = node[0].type.is_pointer();
  if (are_pointers || (round_.has_integer_addresses && (node[0].may_be_address || node[1].may_be_address))) {
    const Value a = value(node[0]);
    const Value b = value(node[1]);
    if (a.is_empty() || b.is_empty()) return {};
    if (a.object() != ir::none && a.object() == b.object()) note_comparison(node, a.ints(), b.ints());
    if (are_pointers) return Pointers(*this).compare(node.op, a, b);
    if (a.is_address() || b.is_address()) return Pointers(*this).compare_as_integers(node.op, a, b);
  }
  const Ints a = number(node[0]);
  const Ints b = number(node[1]);
  if (a.is_point() && b.is_point()) {
    const bool is_equal = a.low() == b.low();
    return Ints::point(node.op == Op::equal ? is_equal
                       : node.op == Op::not_equal
                           ? !is_equal
                           : a.low() < b.low() || (node.op == Op::less_equal && is_equal));
  }
  note_comparison(node, a, b);
  return apply(node.op, a, b);
}

Ints Evaluator::wrapped(const Node& conversion) {
  const Node& operand = conversion[0];
  if (operand.type.is_floating()) return to_ints(real(operand), conversion.type);
  if (operand.type.is_pointer())
    return wrap(unsigned_bits(converted(pointer(operand), operand.type, word()), word().bits / 8),
                conversion.type);
  const Ints exact = number(operand);
  if (exact.low() >= conversion.range.low() && exact.high() <= conversion.range.high() && exact.is_finite())
    return exact;
  if (!exact.is_finite() && conversion.type.bits <= 64 &&
      (operand.op == Op::multiply || operand.op == Op::shift_left)) {
    // A product of two words is too large to hold, but its low bits are known.
    const Ints a = number(operand[0]);
    const Ints b = operand.op == Op::multiply ? number(operand[1])
                                              : apply(operand.op, Ints::point(1), number(operand[1]));
    if (a.is_point() && b.is_point())
      return wrap(Ints::point(static_cast<std::uint64_t>(a.low()) * static_cast<std::uint64_t>(b.low())),
                  conversion.type);
  }
  return wrap(exact, conversion.type);
}

Ints Evaluator::computed(const Node& node) {
  if (node.may_be_address && round_.has_integer_addresses && node.op != Op::variable) {
    const Value result = address_arithmetic(node);
    return result.is_address() ? aligned_part(node.range, result, round_.names) : result.ints();
  }
  switch (node.op) {
    case Op::variable:
      return state_.slots[node.id].is_empty() ? Ints()
                                              : aligned_part(node.range, state_.slots[node.id], round_.names);
    case Op::any:
      return node.range;
    case Op::read: {
      const Value cell = value(node);
      return cell.is_address() ? node.range : cell.ints();
    }
    case Op::between: {
      const Ints low = number(node[0]);
      const Ints high = number(node[1]);
      return low.is_empty() || high.is_empty() ? Ints() : Ints::range(low.low(), high.high());
    }
    case Op::negate:
      return -number(node[0]);
    case Op::add:
      return round_.hints.applied_to(node, number(node[0]) + number(node[1]));
    case Op::subtract:
      return round_.hints.applied_to(node, number(node[0]) - number(node[1]));
    case Op::less:
    case Op::less_equal:
    case Op::equal:
    case Op::not_equal:
      return round_.hints.applied_to(node, comparison(node));
    case Op::logical_not: {
      const Ints operand = number(node[0]);
      return Ints::truth(operand.may_be_nonzero(), operand.contains(0));
    }
    case Op::logical_and:
    case Op::logical_or: {
      const Ints first = number(node[0]);
      if (first.is_empty()) return {};
      if (node.is_range_test) {
        if (first.low() >= node.range.low() && first.high() <= node.range.high()) return Ints::point(1);
        return Ints::truth(true, !first.clipped(node.range.low(), node.range.high()).is_empty());
      }
      const Wide decisive = node.op == Op::logical_or ? 1 : 0;
      if (truth_of(first).is(decisive)) return Ints::point(decisive);
      return join(truth_of(number(node[1])),
                  truth_of(first).contains(decisive) ? Ints::point(decisive) : Ints());
    }
    case Op::select: {
      const Value chosen = choose(node);
      return chosen.is_address() ? node.range : chosen.ints();
    }
    case Op::convert:
      return wrapped(node);
    case Op::distance:
      return round_.hints.applied_to(
          node, Pointers(*this).distance(pointer(node[0]), pointer(node[1]), node.range.low()));
    case Op::same_object:
      return Pointers(*this).share_object(pointer(node[0]), pointer(node[1]));
    case Op::is_aligned:
      return Pointers(*this).is_aligned(pointer(node[0]), node.range.low());
    case Op::is_known:
      return Ints::point(Pointers(*this).is_known(pointer(node[0])) ? 1 : 0);
    default: {
      const Ints a = number(node[0]);
      const Ints b = number(node[1]);
      if (b.is_point() && (node.op == Op::remainder || node.op == Op::bit_and)) note_comparison(node, a, b);
      const bool is_mixed = round_.plan.blurs && node.op == Op::bit_xor && node[0].op != Op::constant &&
                            node[1].op != Op::constant;
      return is_mixed ? blurred(a, b) : apply(node.op, a, b);
    }
  }
}

Reals Evaluator::real(const Node& node) {
  if (!node.type.is_ieee()) return {};
  switch (node.op) {
    case Op::constant:
      return Reals::point(node.real);
    case Op::variable: {
      const Value& value = state_.slots[node.id];
      return value.has(Value::unset) ? Reals() : value.reals();
    }
    case Op::read:
      return value(node).reals();
    case Op::negate: {
      const Reals operand = real(node[0]);
      return {-operand.high, -operand.low, operand.may_be_nan};
    }
    case Op::select:
      return choose(node).reals();
    case Op::convert:
      return node[0].type.is_floating() ? to_reals(real(node[0]), node.type)
                                        : to_reals(number(node[0]), node.type);
    case Op::any:
      return {};
    default: {
      const Reals a = real(node[0]);
      Reals result = apply(node.op, a, real(node[1]), node.type, round_.source.may_fuse);
      const bool is_square = node.op == Op::multiply && node[0].op == Op::variable && &node[0] == &node[1] &&
                             !state_.slots[node[0].id].has(Value::unset);
      if (is_square && result.has_numbers()) result.low = std::max(result.low, 0.0);
      return result;
    }
  }
}

Value Evaluator::choose(const Node& select) {
  const Ints condition = number(select[0]);
  const auto arm = [&](bool outcome) {
    const Node& chosen = select[outcome ? 1 : 2];
    const auto evaluated = [&](Evaluator evaluator) {
      return chosen.type.is_integer() && !select.may_be_address ? Value::of(evaluator.number(chosen))
                                                                : evaluator.value(chosen);
    };
    if (!condition.contains(0) || !condition.may_be_nonzero() || chosen.op == Op::constant)
      return evaluated(*this);
    State narrowed = state_;
    const Evaluator inner = on(narrowed);
    round_.machine.steps += 2 + narrowed.slots.size() / 8;
    return Refiner(inner).assume(select[0], outcome) ? evaluated(inner) : Value();
  };
  return join(condition.may_be_nonzero() ? arm(true) : Value(), condition.contains(0) ? arm(false) : Value());
}

Value Evaluator::value(const Node& node) {
  if (node.op == Op::variable) {
    const Value& held = state_.slots[node.id];
    if (!held.has(Value::unset)) return held;
    Value any = node.type.is_pointer()
                    ? join(held.without(Value::unset), Value::address(Value::null | Value::invalid))
                    : Value::any(node.type);
    any.suspect(held.origin());
    return any;
  }
  if (node.op == Op::read) {
    const std::optional<std::pair<ObjectId, Offset>> cell = private_cell(node);
    const Offset bytes = node.id & ~volatile_cell;
    const Value* held = cell ? state_.memory[cell->first]->contents.cell_at(cell->second, bytes) : nullptr;
    if (held == nullptr || held->has(Value::unset | Value::torn) ||
        (held->is_address() && !node.type.is_pointer()))
      return Value::any(node.type).with(node.type.is_pointer() ? Value::stray | Value::invalid : 0);
    return read_as(*held, node.type, bytes);
  }
  if (node.type.is_pointer()) return pointer(node);
  Value result = node.type.is_floating() ? Value::of(real(node))
                 : node.may_be_address && (round_.has_integer_addresses || node.op == Op::convert)
                     ? address_arithmetic(node)
                     : Value::of(number(node));
  const bool is_literal =
      node.op == Op::constant || (node.op >= Op::less && node.op <= Op::logical_or) ||
      (node.op == Op::select && node[1].op == Op::constant && node[2].op == Op::constant) ||
      (node.op == Op::convert && node[0].op == Op::variable && state_.slots[node[0].id].has(Value::literal));
  return is_literal ? std::move(result).with(Value::literal) : result;
}

Value Evaluator::fitted(const Node& node, const Node& type) {
  Value result = value(node);
  if (result.is_integer()) {
    if (result.ints().low() >= type.range.low() && result.ints().high() <= type.range.high()) return result;
    return meet(result, Value::of(type.range));
  }
  return result.is_address() && type.type.is_integer() && !type.may_be_address ? Value::of(type.range)
                                                                               : result;
}

std::optional<std::pair<ObjectId, Offset>> Evaluator::private_cell(const Node& read) {
  ObjectId id = 0;
  Wide offset = 0;
  const Offset bytes = read.id & ~volatile_cell;
  if (round_.plan.is_coarse || !is_exact_place(read[0], id, offset) || !round_.names[id].is_live_object())
    return std::nullopt;
  const Object* object = store_.inspect(state_, id);
  if (object == nullptr || object->is_many || offset < 0 ||
      offset + bytes > std::min<Wide>(object->size.high(), far) ||
      store_.is_unpredictable(id, (read.id & volatile_cell) != 0) ||
      store_.may_change(state_, id, Ints::point(offset), bytes))
    return std::nullopt;
  return std::pair(id, static_cast<Offset>(offset));
}

Ints Evaluator::steps(const Node& advance) {
  Ints index = number(advance[1]);
  if (advance.op == Op::element && !index.is_point()) index = index.clipped(0, number(advance[2]).high() - 1);
  return index * advance.range;
}

bool Evaluator::is_exact_place(const Node& pointer, ObjectId& object, Wide& offset) {
  switch (pointer.op) {
    case Op::variable: {
      const Value& value = state_.slots[pointer.id];
      object = value.object();
      offset = value.ints().low();
      return value.is_exact() && object != device;
    }
    case Op::object_address:
      object = object_of(pointer.id);
      offset = 0;
      return true;
    case Op::advance:
    case Op::element: {
      if (!is_exact_place(pointer[0], object, offset)) return false;
      const Ints index = number(pointer[1]);
      const auto count = static_cast<std::int64_t>(index.low());
      offset += Wide{count} * static_cast<std::int64_t>(pointer.range.low());
      return index.is(count) && offset == static_cast<std::int64_t>(offset);
    }
    default:
      return false;
  }
}

Value Evaluator::moved(const Value& pointer, const Ints& bytes) const {
  if (bytes.is_empty()) return {};
  if (bytes.is(0)) return pointer;
  Value result = pointer.with_offsets([&](ObjectId object, const Ints& offsets) {
    const Ints sum = offsets + bytes;
    if (object == device) return wrap(sum, device_type());
    // What is left must still have an offset that is outside every object.
    const Ints near = sum.clipped(-farthest, farthest - 1);
    return near.is_empty() || sum.stride() > UINT32_MAX ? sum : near;
  });
  if (!pointer.has(Value::null)) return result;
  return result.with(Value::stray).without(bytes.contains(0) ? 0 : Value::null);
}

/// Whether the range is too narrow to hold the address of an object, or the distance between two, wherever
/// objects are put.
bool Evaluator::is_narrow(const Ints& range) const {
  return range.high() - range.low() < Wide{1} << std::min(24, word().bits / 2 + 4);
}

Value Evaluator::to_pointer(const Value& integer) const {
  if (!integer.is_integer()) return integer;
  const Ints addresses = wrap(integer.ints(), device_type());
  const Value result =
      is_narrow(addresses) ? Value::address(device, addresses.without(0)) : Value::address(Value::unknown);
  return addresses.contains(0) ? join(result, Value::address(Value::null)) : result;
}

Value Evaluator::pointer(const Node& node) {
  switch (node.op) {
    case Op::variable:
    case Op::read:
      return value(node);
    case Op::null:
      return Value::address(Value::null | Value::literal);
    case Op::object_address:
      return Value::address(object_of(node.id), Ints::point(0)).with(Value::literal);
    case Op::function_address:
      return Value::address(round_.names.of_function(node.id), Ints::point(0)).with(Value::literal);
    case Op::advance:
    case Op::element: {
      // What a variable steps through is no tag, but a place that the text names may be.
      const bool is_named = node[0].op != Op::variable && node[1].op == Op::constant;
      Value result = moved(pointer(node[0]), steps(node));
      if (!round_.hints.ranges.empty())
        result = result.with_offsets(
            [&](ObjectId, const Ints& offsets) { return round_.hints.applied_to(node, offsets); });
      return is_named || !result.has(Value::literal) ? result : result.without(Value::literal);
    }
    case Op::select:
      return choose(node);
    case Op::convert:
      return converted(value(node[0]), node[0].type, node.type);
    default:
      return Value::any(node.type);
  }
}

Value Evaluator::converted(const Value& value, ir::Type from, ir::Type to) {
  if (value.is_empty() || from == to) return value;
  if (from.is_floating() || to.is_floating()) return Value::any(to);
  if (to.is_pointer()) return to_pointer(value);
  if (!value.is_address()) return Value::of(wrap(value.ints(), to)).with(value.flags() & Value::literal);
  store_.expose(value);
  // On a small machine, an object may lie on both sides of the highest signed number.
  const bool is_kept = to.bits == word().bits && (!to.is_signed || to.bits >= 64) &&
                       value.target_count() != 0 && value.offsets_in(device) == nullptr &&
                       !value.has(Value::stray | Value::unknown | Value::invalid);
  if (!is_kept) {
    const bool is_never_zero = to.bits >= word().bits &&
                               Pointers(*this).compare(Op::equal, value, Value::address(Value::null)).is(0);
    const Ints bits = wrap(unsigned_bits(value, word().bits / 8), to);
    return Value::of(is_never_zero ? bits.without(0) : bits);
  }
  round_.has_integer_addresses = true;
  return value;
}

Value Evaluator::read_as(const Value& cell, ir::Type type, Offset bytes) {
  if (cell.is_integer() && type.is_integer() && !cell.has(Value::unset)) {
    const Ints ints = wrap(cell.ints(), type);
    if (ints == cell.ints()) return cell;
  }
  if (cell.is_empty()) return cell;
  Value result;
  if (cell.has(Value::torn)) {
    store_.expose(cell);
    result = Value::any(type);
  } else if (type.is_pointer()) {
    result = join(cell.without(Value::unset), Value::address(0));
    if (cell.has(Value::unset)) result = join(result, Value::address(Value::null | Value::invalid));
  } else if (cell.has(Value::unset) ||
             (cell.is_address() &&
              (type.is_floating() || std::cmp_not_equal(bytes, round_.source.pointer_bytes)))) {
    store_.expose(cell);
    result = Value::any(type);
  } else if (cell.is_address()) {
    result = converted(cell, ir::Type::pointer(), type);
  } else if (type.is_integer()) {
    result = Value::of(wrap(cell.is_integer() ? cell.ints() : unsigned_bits(cell, bytes), type))
                 .with(cell.flags() & Value::literal);
  } else if (!type.is_ieee()) {
    result = Value::any(type);
  } else {
    result = cell.is_integer() ? Value::of(with_bits(unsigned_bits(cell, bytes), bytes)) : cell;
  }
  result.suspect(cell.origin());
  return result;
}

/// `&` or `|` of an address and a mask that tells only its low bits apart.
Value Evaluator::masked(Op op, const Value& address, const Ints& mask) {
  const Wide word_bits = (Wide{1} << word().bits) - 1;
  const Wide bits = mask.low() & word_bits;
  const bool keeps_high_bits = op == Op::bit_or || (bits >> (word().bits - 1)) != 0;
  const Wide low_bits = op == Op::bit_and && keeps_high_bits ? ~bits & word_bits : bits;
  if (!mask.is_point() || address.has(Value::without_target) || bit_width(low_bits) > word().bits / 2U)
    return Value::of(Ints::all());
  const Wide span = Wide{1} << bit_width(low_bits);
  Ints low_parts;
  const Value result = address.with_offsets([&](ObjectId object, const Ints& offsets) {
    const ir::Object* declared = round_.names[object].declared;
    const Wide alignment = declared != nullptr ? declared->alignment : 1;
    const Ints starts = alignment >= span ? Ints::point(0) : Ints::range(0, span - 1, alignment);
    const Ints affected = apply(Op::bit_and, starts + offsets, Ints::point(low_bits));
    low_parts = join(low_parts, affected);
    if (alignment >= span) return apply(op, offsets, Ints::point(op == Op::bit_or ? low_bits : ~low_bits));
    return op == Op::bit_or ? offsets + Ints::point(low_bits) - affected : offsets - affected;
  });
  return keeps_high_bits ? result : Value::of(low_parts);
}

Value Evaluator::address_arithmetic(const Node& node) {
  if (node.op == Op::read) return value(node);
  if (node.op == Op::select) return choose(node);
  const Value a = value(node[0]);
  if (node.op == Op::convert) {
    if (!a.is_address() || node[0].type.is_pointer())
      return a.is_address() || node[0].type.is_pointer() ? converted(a, node[0].type, node.type)
                                                         : Value::of(wrap(a.ints(), node.type));
    const ir::Type offset_type = ir::Type::integer(word().bits, true);
    return converted(
        a.with_offsets([&](ObjectId, const Ints& offsets) { return wrap(offsets, offset_type); }),
        ir::Type::pointer(), node.type);
  }
  const Value b = value(node[1]);
  if (a.is_empty() || b.is_empty()) return {};
  if (!a.is_address() && !b.is_address())
    return Value::of(round_.hints.applied_to(node, apply(node.op, a.ints(), b.ints())));
  if (a.is_address() && b.is_address()) {
    const bool is_distance = node.op == Op::subtract && Pointers(*this).are_ordered_by_offset(a, b);
    return Value::of(is_distance ? a.ints() - b.ints() : Ints::all());
  }
  const auto [address, number] = a.is_address() ? std::pair(&a, &b.ints()) : std::pair(&b, &a.ints());
  if (node.op == Op::bit_and || node.op == Op::bit_or) {
    Value result = masked(node.op, *address, *number);
    if (result.is_address() || result.ints().is_finite() || node.op == Op::bit_or) return result;
    return Value::of(apply(node.op, Ints::all(), *number));
  }
  if (node.op == Op::subtract && address == &b) return Value::of(Ints::all());
  const Ints bytes = node.op == Op::add ? *number : -*number;
  // A number from a wide range may be the way to another object, or to null.
  if (address->has(Value::without_target) || !is_narrow(bytes)) return Value::of(Ints::all());
  return address->with_offsets([&](ObjectId, const Ints& offsets) { return offsets + bytes; });
}

}  // namespace stratify::values
