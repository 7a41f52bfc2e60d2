#include <array>

#include "refute/run/machine.h"

namespace stratify::refute {

using ir::Op;

Machine::Variable& Machine::variable(VarId id) {
  if (program_.variables[id].function != frame_->function) throw RunEnded();
  return frame_->variables[atlas_.variable_slots[id]];
}

Value Machine::evaluate(const ir::Expr& expr) {
  switch (expr.op()) {
    case Op::constant:
      if (expr.type().is_integer()) return Value::of(expr.value());
      return expr.type().is_ieee() ? Value::of_real(expr.real()) : Value();
    case Op::variable:
      return variable(expr.id()).value;
    case Op::any:
      return evaluate_any(expr);
    case Op::between:
      return evaluate_between(expr);
    case Op::null:
      return Value::of(0);
    case Op::object_address:
      return address_of(expr.id());
    case Op::function_address: {
      const auto [entry, is_new] = functions_.try_emplace(expr.id());
      if (is_new) entry->second = memory_.add({.function = expr.id(), .is_constant = true});
      return Value::start_of(entry->second);
    }
    case Op::convert:
      return evaluate_conversion(expr);
    case Op::select:
      return evaluate_selection(expr);
    default:
      break;
  }
  if (expr.op() >= Op::null || expr[0].type().is_pointer()) return evaluate_pointers(expr);
  if (expr.operands().size() == 1) return compute(expr, std::array{evaluate(expr[0])});
  const std::array operands{evaluate(expr[0]), evaluate(expr[1])};
  ++trace_.work;
  if (operands[0].term || operands[1].term) trace_.work += 3;
  return compute(expr, operands);
}

Value Machine::evaluate_any(const ir::Expr& expr) {
  const ir::Type type = expr.type();
  if (jump_value_) return *std::exchange(jump_value_, std::nullopt);
  if (frame_->excursion) {
    Value known = frame_->excursion->known_result;
    if (std::deque<Value>& numbers = frame_->excursion->choices.numbers;
        !numbers.empty() && type != ir::Type::boolean()) {
      known = take_first(numbers);
      if (known.is_number() && (!type.is_integer() || type.wrap(known.number) != known.number)) return {};
    }
    if (known.kind == Value::Kind::integer) return type.is_floating() ? Value() : known;
    if (known.is_known()) return type.is_ieee() ? Domain::of(type).clamp(known) : Value();
  }
  return type.is_integer() || type.is_ieee() ? choose(expr, Domain::of(type)) : Value();
}

Value Machine::evaluate_between(const ir::Expr& expr) {
  Value low = evaluate(expr[0]);
  const Value high = evaluate(expr[1]);
  Value known;
  if (frame_->excursion) {
    std::deque<Value>& counts = frame_->excursion->choices.counts;
    known = counts.empty() ? frame_->excursion->known_result : take_first(counts);
  }
  if (!low.is_number() || !high.is_number() || high.number < low.number) return {};
  if (low.number == high.number) return low;
  if (known.is_number()) return low.number <= known.number && known.number <= high.number ? known : Value();
  return is_choice_free() ? choose(expr, Domain::between(low.number, high.number))
                          : Value::unknown_between(low.number, high.number);
}

Value Machine::evaluate_conversion(const ir::Expr& expr) {
  Value operand = evaluate(expr[0]);
  if (operand.instance == near_null) operand.instance = no_instance;
  if (operand.instance == no_instance) return compute(expr, {&operand, 1});
  // An address survives in an integer that has room for it.
  return expr.type().is_pointer() ||
                 (expr.type().is_integer() && expr.type().bits >= 8 * program_.pointer_bytes)
             ? operand
             : Value();
}

Value Machine::evaluate_selection(const ir::Expr& expr) {
  const Value condition = evaluate(expr[0]);
  if (!condition.is_known()) return {};
  Value result = evaluate(expr[condition.is_true() ? 1 : 2]);
  if (!condition.term) return result;
  const Value opposite = compute(condition.is_true() ? Op::equal : Op::not_equal, condition, Value::of(0));
  note_passage(opposite);
  const Value other = expr.is_deterministic() && expr.type().is_integer()
                          ? evaluate(expr[condition.is_true() ? 2 : 1])
                          : Value();
  if (result.is_number() && other.is_number()) {
    const ir::Expr chosen = result.symbolic();
    result.term.reset();
    result.follow(condition.is_true() ? select(*condition.term, chosen, other.symbolic())
                                      : select(*condition.term, other.symbolic(), chosen));
  } else {
    note_path(compute(Op::equal, opposite, Value::of(0)));
  }
  return result;
}

/// Such a pointer equals none into another object, wherever they lie.
bool Machine::is_strictly_inside(const Value& pointer) {
  if (!pointer.is_in_object()) return false;
  const Instance& target = memory_[pointer.instance];
  return target.is_alive && pointer.number >= 0 &&
         (pointer.number.is_zero() || pointer.number < target.size.number);
}

Value Machine::evaluate_pointers(const ir::Expr& expr) {
  const Value a = evaluate(expr[0]);
  if (expr.op() == Op::is_known) return Value::of(1);
  if (!a.is_known()) return {};
  if (expr.op() == Op::logical_not) return Value::of(!a.is_true());
  if (expr.op() == Op::is_aligned) {
    const ir::ObjectId object = a.is_in_object() ? memory_[a.instance].object : ir::none;
    const bool is_based =
        !a.is_in_object() || (object != ir::none && program_.objects[object].alignment >= expr.value());
    return is_based ? compute(Op::equal, compute(Op::remainder, offset_of(a), Value::of(expr.value())),
                              Value::of(0))
                    : Value();
  }
  if (expr.operands().size() < 2) return {};
  const Value b = evaluate(expr[1]);
  if (!b.is_known()) return {};
  switch (expr.op()) {
    case Op::advance:
    case Op::element: {
      Value moved = compute(Op::add, a, compute(Op::multiply, b, Value::of(expr.value())));
      if ((a.is_null() || a.instance == near_null) && moved.is_known())
        moved.instance = moved.number.is_zero() ? no_instance : near_null;
      return moved;
    }
    case Op::distance:
      return a.instance == b.instance
                 ? compute(Op::divide, compute(Op::subtract, a, b), Value::of(expr.value()))
                 : Value();
    case Op::same_object:
      if (!a.is_in_object() && !b.is_in_object()) return a.is_null() && b.is_null() ? Value::of(1) : Value();
      return Value::of(a.instance == b.instance);
    case Op::equal:
    case Op::not_equal:
      if (a.instance != b.instance && is_strictly_inside(a) && is_strictly_inside(b)) {
        // Equal literals may be merged.
        const auto is_literal = [&](const Value& pointer) {
          return memory_[pointer.instance].is_constant && memory_[pointer.instance].object != ir::none &&
                 program_.objects[memory_[pointer.instance].object].name.empty();
        };
        if (!is_literal(a) || !is_literal(b)) return Value::of(expr.op() == Op::not_equal);
      }
      [[fallthrough]];
    default:
      return compute(expr.op(), a, b);
  }
}

Value Machine::address_of(ir::ObjectId id) {
  const ir::Object& object = program_.objects[id];
  if (object.storage != ir::Object::Storage::fixed) {
    const InstanceId local = object.function == frame_->function && atlas_.object_slots[id] != ir::none
                                 ? frame_->objects[atlas_.object_slots[id]]
                                 : no_instance;
    return local == no_instance ? Value() : Value::start_of(local);
  }
  if (object.is_outside_string)
    return is_choice_free() ? Value::start_of(memory_.add({.object = id, .is_laid_out = false})) : Value();
  const auto [entry, is_new] = fixed_.try_emplace(id);
  if (is_new) {
    entry->second = memory_.add({.object = id,
                                 .size = Value::of(object.size.value_or(0)),
                                 .is_constant = object.is_constant,
                                 .is_open_ended = !object.size,
                                 .is_laid_out = false});
  }
  return Value::start_of(entry->second);
}

}  // namespace stratify::refute
