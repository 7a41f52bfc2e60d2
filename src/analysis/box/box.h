#pragma once

#include <functional>

#include "analysis/box/table.h"

namespace stratify::analysis {

/// What each variable and each table may hold, taken alone. One that is not listed holds any value of its
/// type.
class Box {
 public:
  struct Scalar {
    ir::Type type;
    Value value;
    friend bool operator==(const Scalar&, const Scalar&) = default;
  };
  using Combine = std::function<Value(VarId, const Value&, const Value&)>;

  static Box bottom();
  bool is_bottom() const { return is_bottom_; }

  const PersistentMap<Scalar>& scalars() const { return scalars_; }
  const PersistentMap<Table>& tables() const { return tables_; }
  Value get(VarId variable, ir::Type type) const;
  /// Keeps the part of the value that fits the type; if there is none, no state is left.
  void set(VarId variable, ir::Type type, Value value);
  Table& edit_table(VarId table, ir::Type type);
  void set_table(VarId id, Table table);
  void forget(VarId variable);
  /// Takes over what `other` says of a variable or table.
  void copy_from(const Box& other, VarId variable);
  Box without(const VarSet& variables) const;

  friend bool leq(const Box& a, const Box& b);
  friend Box meet(const Box& a, const Box& b);
  friend Box project(Box a, const VarSet& variables);
  /// An upper bound, from upper bounds of the values that differ.
  friend Box combine(const Box& a, const Box& b, const Combine& bound);
  /// `base`, with each variable that differs between `before` and `after` joined with its value in `after`.
  friend Box replay_changes(const Box& base, const Box& before, const Box& after);
  /// True only if the boxes are equal, and always if one is a copy of the other.
  friend bool operator==(const Box&, const Box&) = default;

 private:
  PersistentMap<Scalar> scalars_;
  PersistentMap<Table> tables_;
  bool is_bottom_ = false;
};

Box join(const Box& a, const Box& b);
Box widen(const Box& a, const Box& b);
Box project(Box a, const VarSet& variables);

}  // namespace stratify::analysis
