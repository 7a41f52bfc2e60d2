#pragma once

#include "values/run/evaluator.h"

namespace stratify::values {

/// The operators that make numbers of pointers.
class Pointers {
 public:
  explicit Pointers(const Evaluator& evaluator)
      : round_(evaluator.round()), store_(evaluator.store()), state_(evaluator.state()) {}

  Ints compare(ir::Op op, const Value& a, const Value& b);
  /// For integers, of which at least one holds an address.
  Ints compare_as_integers(ir::Op op, const Value& a, const Value& b);
  Ints distance(const Value& a, const Value& b, Wide unit) const;
  Ints share_object(const Value& a, const Value& b);
  Ints is_aligned(const Value& pointer, Wide alignment) const;
  /// Whether each byte at the pointer is known, up to a zero.
  bool is_known(const Value& pointer);

  /// Whether two pointers are equal only if they have the same target and offset.
  bool are_equal_by_target(const Value& a, const Value& b);
  /// Whether the two point into one object, and nowhere else.
  static bool share_their_only_target(const Value& a, const Value& b) {
    return a.object() != ir::none && a.object() == b.object() && a.object() != device &&
           !a.has(Value::without_target) && !b.has(Value::without_target);
  }
  /// Whether they do so and, as integers, are so near the object that neither has wrapped.
  bool are_ordered_by_offset(const Value& a, const Value& b);
  /// Whether the pointer has one value, in a single object.
  bool is_one_address(const Value& pointer);

 private:
  Ints equality(const Value& a, const Value& b);
  bool is_vague(const Value& pointer);
  bool may_coincide(const Value& a, const Value& b);

  Round& round_;
  Store& store_;
  State& state_;
};

}  // namespace stratify::values
