#pragma once

#include <memory>
#include <span>
#include <vector>

#include "certify/range.h"

namespace stratify::certify::replay {

/// Numbers the objects and functions that a replay has met.
using InstanceId = std::uint32_t;

/// The integers `residue + k * step`. With a step of zero, just one.
struct Stride {
  Integer step = 1;
  Integer residue;
};

/// What a variable or a cell may hold: integers, floats or addresses.
///
/// A pointer without targets is the number of its address: zero is null, and a wide range may lead anywhere.
/// An address that is held in an integer is known modulo the size of memory.
struct Value {
  /// For an address, its offsets.
  Range range = Range::of(Interval::all());
  /// Of integers that are more than one. The finite ends of the range lie on it.
  std::uint32_t step = 1;
  std::uint32_t residue = 0;
  bool may_be_null = false;  ///< Beside its targets.
  bool may_be_unset = false;
  std::shared_ptr<const std::vector<InstanceId>> targets;  ///< Sorted, and never empty.

  static Value of(ir::Type type) { return {Range::of(type)}; }
  static Value of(const Integer& number) { return {Range::of(Interval::point(number))}; }
  static Value of(Interval numbers, const Stride& stride = {});
  static Value truth(bool may_be_false, bool may_be_true) {
    return {Range::truth(may_be_false, may_be_true)};
  }
  static Value unset() { return {.may_be_unset = true}; }

  const Interval& integers() const { return range.integers; }
  bool is_real() const { return range.integers.is_empty(); }
  bool is_address() const { return targets != nullptr; }
  /// One integer, which is no address.
  bool is_point() const { return !targets && range.integers.is_point(); }
  bool is_zero() const { return is_point() && point().is_zero(); }
  /// One offset in one target, or else null.
  bool is_place() const { return targets && targets->size() == 1 && range.integers.is_point(); }
  const Integer& point() const { return *range.integers.low; }
  Stride stride() const;
  /// Whether there are at most so many integers or offsets.
  bool has_at_most(std::uint64_t count) const;
  /// Requires finitely many integers.
  void for_each(const auto& visit) const {
    for (Integer number = *integers().low; number <= *integers().high; number += step) visit(number);
  }

  /// The same targets and flags with the integers of `offsets`.
  Value with(Value offsets) const;
  /// Keeps the integers or offsets within `bounds`. False, and no change, if there are none.
  bool confine(const Interval& bounds);
};

Value join(const Value& a, const Value& b);
bool is_within(const Value& a, const Value& b);
/// `wider` covers `earlier`. Each end that has moved goes on to the next of the sorted `stops`, or to
/// infinity.
Value widen(const Value& earlier, Value wider, std::span<const Integer> stops);

// These take the integers or offsets of their operands, and give plain numbers.
Value sum(const Value& a, const Value& b);
Value scaled(const Value& a, const Integer& factor);
Value wrapped(const Value& a, ir::Type type);
/// For the operators of `apply`.
Value compute(const ir::Expr& node, const Value& a, const Value& b);

/// The unsigned integer in the bytes of a cell, and the reverse for a floating type.
Value bits_of(const Value& cell, unsigned bytes);
Value real_with_bits(const Value& bits, ir::Type type);

}  // namespace stratify::certify::replay
