#pragma once

#include <functional>
#include <map>
#include <tuple>

#include "certify/formula.h"
#include "ir/graph.h"

namespace stratify::certify {

/// A scalar as a term, or a table as one of its versions.
struct Value {
  z3::expr term;                     ///< Boolean for a condition.
  Range range;                       ///< Holds on the paths through the place where the value is used.
  unsigned size = 1;                 ///< Roughly, the nodes of the term.
  std::uint32_t version = ir::none;  ///< Set for a table.
};

/// An element of a table. The value, and its range, mean nothing unless it exists.
struct Element {
  z3::expr exists;
  Value value;
};

/// The values of variables at one point.
using Scope = std::function<Value(VarId)>;

/// When an expression is evaluated: on the paths through `place` on which `condition` holds.
struct Guard {
  PlaceId place;
  z3::expr condition;

  Guard also(const z3::expr& more) const { return {place, condition.is_true() ? more : condition && more}; }
};

/// Turns expressions into terms of integer and real arithmetic. What is not linear becomes a new symbol with
/// linear lemmas and, where there is one, a costly exact definition.
class Encoder {
 public:
  using Reader = std::function<Element(std::uint32_t version, const Value& index, const Guard&)>;

  Encoder(Formula& formula, Reader reader) : formula_(formula), reader_(std::move(reader)) {}

  Guard at(PlaceId place) const { return {place, formula_.context().bool_val(true)}; }
  Value encode(const ir::Expr& expr, const Scope& scope, const Guard& guard);
  /// Any value of the type.
  Value unknown(const std::string& hint, ir::Type type);
  /// `value` as a variable of the type holds it: a number, with a small term.
  Value stored(const Value& value, ir::Type type, const Guard& guard);
  void require(const Guard& guard, const z3::expr& fact);

  /// While set, it gives the value of each read, which then need not exist.
  std::function<Value(VarId table, const Value& index, const Scope&, const Guard&)> lemma_reader;
  /// Told of every other read.
  std::function<void(VarId table, const z3::expr& index)> on_read;

  static z3::expr truth(const Value& value);
  static z3::expr number(const Value& value);

 private:
  /// The symbol for an operator on two terms, and whether it is new.
  std::pair<z3::expr, bool> symbol_for(ir::Op op, const z3::expr& a, const z3::expr& b);
  Value simplified(Value value) const;
  Value choice(const ir::Expr& expr, const Scope& scope, const Guard& guard);
  Value connective(const ir::Expr& expr, const Scope& scope, const Guard& guard);
  z3::expr operation(const ir::Expr& expr, const Value& a, const Value& b, const Range& range,
                     const Guard& guard);
  z3::expr comparison(const ir::Expr& expr, const Value& a, const Value& b);
  z3::expr conversion(const ir::Expr& expr, const Value& a, const Range& range, const Guard& guard);
  z3::expr real_operation(const ir::Expr& expr, const Value& a, const Value& b, const Range& range,
                          const Guard& guard);
  z3::expr floor_quotient(const z3::expr& term, const Integer& divisor);
  z3::expr product(const Value& a, const Value& b, const Guard& guard);
  z3::expr division(ir::Op op, const Value& a, const Value& b);
  z3::expr shift(ir::Op op, const Value& a, const Value& count);
  z3::expr masked(const z3::expr& term, const Integer& mask);
  z3::expr conjunction(const Value& a, const Value& b);

  Formula& formula_;
  Reader reader_;
  /// Each entry keeps its operands alive, so that their ids stay theirs.
  std::map<std::tuple<ir::Op, unsigned, unsigned>, std::tuple<z3::expr, z3::expr, z3::expr>> symbols_;
};

}  // namespace stratify::certify
