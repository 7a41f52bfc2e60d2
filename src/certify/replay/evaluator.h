#pragma once

#include "certify/narrowing.h"
#include "certify/replay/memory.h"

namespace stratify::certify::replay {

/// One call of a function.
struct Frame {
  ir::FunctionId function = ir::none;
  unsigned depth = 0;  ///< How many calls of the same function are under way around it.
};

struct State {
  std::vector<Value> variables;  ///< Of the function that runs.
  Memory memory;
};

/// What a cell holds once a value of the type is stored in it.
Value as_cell(World& world, Value value, ir::Type type, unsigned bytes);

/// Evaluates expressions in a state, and narrows it by conditions.
class Evaluator final : private Ranges {
 public:
  Evaluator(World& world, const Frame& frame, State& state) : world_(world), frame_(frame), state_(state) {}

  Value value(const ir::Expr& expr);
  /// Never an address.
  Value number(const ir::Expr& expr) { return plain(value(expr), expr.type()); }
  /// For a pointer that is accessed, and so does not start from null.
  Value place(const ir::Expr& pointer);
  /// Keeps the executions in which the condition has that truth value. False if there are none.
  bool assume(const ir::Expr& condition, bool truth = true);

  /// An integer in it may exceed its type, and then the excess stands for nothing.
  Value& variable(VarId id);
  Value from_cell(const Value& cell, ir::Type type, unsigned bytes) const;
  InstanceId instance_of(ir::ObjectId object);
  /// Whether the pointer is a number from a range so wide that it may be the address of an object.
  bool is_wild(const Value& pointer) const;

 private:
  Range range(VarId id) override;
  Range elements(VarId) override { throw GivenUp(); }
  void narrow(VarId id, const Range& narrower) override;

  Value any(ir::Type type) const { return Value::of(type.is_pointer() ? world_.word() : type); }
  Value read(VarId id);
  Value plain(const Value& value, ir::Type type) const;
  Value converted(const Value& value, ir::Type from, ir::Type to) const;
  Value moved(const Value& pointer, const ir::Expr& advance);
  Value chosen(const ir::Expr& condition, const ir::Expr& then, const ir::Expr& otherwise);
  Value arithmetic(const ir::Expr& expr);
  Value rounded_either_way(const ir::Expr& product, const Value& a, const Value& b) const;
  bool is_known(const Value& pointer);

  // Relations between pointers: pointers.cpp.
  bool is_inside(const Value& pointer, bool may_be_at_end) const;
  bool share_instance(const Value& a, const Value& b) const;
  bool are_apart(const Value& a, const Value& b) const;
  bool follow_offsets(const ir::Expr& node, const Value& a, const Value& b) const;
  Value compare_addresses(const ir::Expr& node, const Value& a, const Value& b) const;
  Value relate(const ir::Expr& node, const Value& a, const Value& b) const;
  bool assume_of_pointers(const ir::Expr& comparison, bool truth);

  World& world_;
  const Frame& frame_;
  State& state_;
};

}  // namespace stratify::certify::replay
