#pragma once

#include <optional>
#include <span>

#include "ir/expr.h"

namespace stratify::refute {

/// Numbers the objects that one run creates.
using InstanceId = std::uint32_t;
inline constexpr InstanceId no_instance = 0;
/// What a null pointer points into once it has been moved.
inline constexpr InstanceId near_null = 1;

/// What a variable holds in one execution. An address is an offset into an instance, even while it is stored
/// as an integer, so nothing depends on where objects lie.
struct Value {
  /// An unknown value is one that the real program computes but the IR does not. No choice may rest on it.
  enum class Kind : std::uint8_t { unknown, integer, real };

  /// The signs that an unknown integer can have. Only the sign of what `strcmp` gives is specified.
  enum Signs : std::uint8_t { negative = 1, zero = 2, positive = 4, any_sign = 7 };

  Kind kind = Kind::unknown;
  std::uint8_t signs = any_sign;
  InstanceId instance = no_instance;
  Integer number;
  double real = 0;
  /// How the number follows from the inputs, which are the term's variables. Missing if it does not, or if
  /// the term grew too large.
  std::optional<ir::Expr> term;

  static Value of(Integer number) { return {.kind = Kind::integer, .number = std::move(number)}; }
  static Value of_real(double real) { return {.kind = Kind::real, .real = real}; }
  static Value unknown_between(const Integer& low, const Integer& high);
  static Value start_of(InstanceId instance) { return {.kind = Kind::integer, .instance = instance}; }

  bool is_known() const { return kind != Kind::unknown; }
  /// A known integer that is not an address in an object.
  bool is_number() const { return kind == Kind::integer && instance == no_instance; }
  bool is_null() const { return is_number() && number.is_zero(); }
  bool is_in_object() const { return instance > near_null; }
  /// Requires `is_known()`.
  bool is_true() const {
    return kind == Kind::real ? real != 0 : instance != no_instance || !number.is_zero();
  }

  /// For an integer: its term, or else the constant.
  ir::Expr symbolic() const { return term ? *term : ir::Expr::constant(number); }
  /// Keeps the term if it is small and depends on an input.
  void follow(ir::Expr expr);
};

/// The result of an operator on numbers, or of one on addresses that does not depend on where objects lie.
Value compute(const ir::Expr& node, std::span<const Value> operands);
Value compute(ir::Op op, const Value& a, const Value& b);
Value wrap(const Value& value, ir::Type type);

/// The pointer that an expression moves.
inline const ir::Expr& base_of(const ir::Expr& pointer) {
  return pointer.op() == ir::Op::advance || pointer.op() == ir::Op::element ? base_of(pointer[0]) : pointer;
}

/// The number of an address.
inline Value offset_of(Value address) {
  address.instance = no_instance;
  return address;
}

/// The value of a term, given those of the inputs.
Value evaluate_term(const ir::Expr& term, std::span<const Value> inputs);

}  // namespace stratify::refute
