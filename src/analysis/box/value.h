#pragma once

#include <variant>

#include "analysis/box/number.h"
#include "analysis/box/real.h"

namespace stratify::analysis {

/// What a variable may hold. Both operands of an operation are of the same kind.
struct Value : std::variant<Number, Real> {
  using variant::variant;

  static Value any(ir::Type type) { return type.is_floating() ? Value(Real()) : Value(Number(type.range())); }
  static Value nothing(ir::Type type) {
    return type.is_floating() ? Value(Real::empty()) : Value(Number::empty());
  }

  bool is_number() const { return index() == 0; }
  const Number& number() const { return std::get<Number>(*this); }
  const Real& real() const { return std::get<Real>(*this); }
  bool is_empty() const { return is_number() ? number().is_empty() : real().is_empty(); }
};

inline bool leq(const Value& a, const Value& b) {
  return a.is_number() ? leq(a.number(), b.number()) : leq(a.real(), b.real());
}

inline Value join(const Value& a, const Value& b) {
  return a.is_number() ? Value(join(a.number(), b.number())) : Value(join(a.real(), b.real()));
}

inline Value meet(const Value& a, const Value& b) {
  return a.is_number() ? Value(meet(a.number(), b.number())) : Value(meet(a.real(), b.real()));
}

inline Value widen(const Value& a, const Value& b, std::span<const Integer> thresholds = {}) {
  return a.is_number() ? Value(widen(a.number(), b.number(), thresholds)) : Value(widen(a.real(), b.real()));
}

/// The part of a value that a variable of the type can hold.
inline Value clip(Value value, ir::Type type) {
  if (!value.is_number()) return value;
  const Interval range = type.range();
  return leq(value.number().range(), range) ? std::move(value) : Value(meet(value.number(), Number(range)));
}

}  // namespace stratify::analysis
