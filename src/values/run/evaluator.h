#pragma once

#include "values/domain/arithmetic.h"
#include "values/run/store.h"

namespace stratify::values {

/// The values of expressions in one state.
class Evaluator {
 public:
  Evaluator(Round& round, Store& store, const Activation& call, State& state)
      : round_(round), store_(store), call_(call), state_(state) {}

  /// Of an integer expression. An address counts as any number.
  Ints number(const Node& node) {
    if (node.op == ir::Op::constant) return node.range;
    if (node.op == ir::Op::variable) {
      const Value& value = state_.slots[node.id];
      if (value.is_integer() && !value.has(Value::unset)) return value.ints();
    }
    return computed(node);
  }
  Reals real(const Node& node);
  /// Of an expression of any type.
  Value value(const Node& node);
  /// The same, as a value of `type`, which it is known to fit.
  Value fitted(const Node& node, const Node& type);
  /// The object and the offset, if a pointer has exactly one value.
  bool is_exact_place(const Node& pointer, ObjectId& object, Wide& offset);

  /// What a cell gives when it is read with this type. Reading an address as a number exposes it.
  Value read_as(const Value& cell, ir::Type type, Offset bytes);
  /// Any conversion, as between an argument and its parameter.
  Value converted(const Value& value, ir::Type from, ir::Type to);
  Value moved(const Value& pointer, const Ints& bytes) const;
  ObjectId object_of(ir::ObjectId object) const;
  /// The one cell that an `Op::read` stands for, if a guard may refine it.
  std::optional<std::pair<ObjectId, Offset>> private_cell(const Node& read);

  /// The same for another state.
  Evaluator on(State& state) const { return {round_, store_, call_, state}; }
  Round& round() const { return round_; }
  Store& store() const { return store_; }
  const Code& code() const { return call_.code; }
  State& state() const { return state_; }

 private:
  Ints computed(const Node& node);
  Ints wrapped(const Node& conversion);
  Ints comparison(const Node& node);
  Value choose(const Node& select);
  Value pointer(const Node& node);
  Value address_arithmetic(const Node& node);
  Value masked(ir::Op op, const Value& address, const Ints& mask);
  bool is_narrow(const Ints& range) const;
  Value to_pointer(const Value& integer) const;
  Ints steps(const Node& advance);
  void note_comparison(const Node& node, const Ints& a, const Ints& b);
  ir::Type word() const { return ir::Type::integer(8 * round_.source.pointer_bytes, false); }
  /// The offsets of fixed addresses. The highest 64-bit ones count as negative, which keeps them small.
  ir::Type device_type() const { return ir::Type::integer(word().bits, word().bits >= 64); }

  Round& round_;
  Store& store_;
  const Activation& call_;
  State& state_;
};

}  // namespace stratify::values
