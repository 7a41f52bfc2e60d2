#pragma once

#include <array>
#include <optional>
#include <vector>

#include "memory/draft.h"
#include "memory/facts/lifetimes.h"

namespace stratify::memory {

/// A scalar of the source as numbers. A pointer takes four; anything else only the first.
struct Value {
  Expr main;                 ///< The number itself, or the label of what the pointer points to.
  Expr offset;               ///< In bytes.
  std::optional<Expr> size;  ///< Of the object, in bytes; missing if there is no object.
  Expr is_dead;              ///< Says nothing of an unknown pointer.
  Targets targets;
};

Value choose(const Expr& condition, const Value& then, const Value& otherwise);

/// The variables, or tables, that hold one scalar. A part that points-to fixes has no variable.
struct Slot {
  enum Part : std::uint8_t { main, offset, size, dead };
  static constexpr std::array<Part, 4> parts{main, offset, size, dead};

  Type type;
  std::array<VarId, 4> variables{none, none, none, none};
  Targets targets;
  /// The offset in bytes is `residue + unit * variable`.
  std::int64_t unit = 1;
  std::int64_t residue = 0;
};

/// Translates the scalars and expressions of an expanded program.
class Values {
 public:
  Values(const Program& program, const PointsTo& points_to, const Lifetimes& lifetimes, Draft& draft);

  /// A slot like `model`, which gives the name, owner and table fields. `step` is the pointer's natural unit.
  Slot make_slot(const ir::Variable& model, Role role, Targets targets, std::int64_t step);
  const Slot& slot_of(VarId variable) const { return slots_[variable]; }

  Value evaluate(const Expr& expr) const;
  /// For a value that is kept or compared rather than accessed: see `PointsTo::kept_targets`.
  Value evaluate_kept(const Expr& expr) const;
  Expr number_of(const Expr& expr) const;
  /// The same, or a constant if points-to has found that it is one.
  Expr folded(const Expr& integer) const;

  /// What a slot holds, at `index` if it is made of tables.
  Value read(const Slot& slot, const std::optional<Expr>& index = std::nullopt) const;
  /// What to put in the variables of a slot. A size that does not matter is left out unless `is_total`.
  std::vector<ir::Assign> pack(const Slot& slot, const Value& given, bool is_total) const;

  /// Any value that a scalar with these targets can have.
  Value arbitrary(Type type, const Targets& targets) const;
  /// The value of a scalar that was never set.
  Value indeterminate(Type type) const;
  /// The value of a scalar whose bytes are zero.
  Value zero(Type type) const;
  Value address_of(Label label) const;

  /// The variable that holds the size of an object, if it needs one and can have one.
  VarId size_variable(Label label) const { return size_variables_[label]; }

 private:
  Expr size_of(Label label) const;
  std::optional<Expr> fixed_size(const Targets& targets) const;
  Strided sizes_of(const Targets& targets) const;
  Dangling dangling_of(const Targets& targets) const;
  Value relabelled(const Value& pointer, const Targets& targets) const;
  Value from_integer(const Expr& conversion) const;
  Expr to_integer(const Expr& conversion) const;
  Value equated(const Expr& pointer) const;
  Value ordered(const Expr& pointer) const;
  Expr may_coincide(const Value& a, const Value& b) const;
  Expr equality(const Value& a, const Value& b) const;
  Expr share_object(const Value& a, const Value& b) const;
  Expr is_aligned(const Value& pointer, std::int64_t alignment) const;
  /// An operator that makes a number of pointers.
  Expr compare(const Expr& expr) const;

  const Program& program_;
  const PointsTo& points_to_;
  const Lifetimes& lifetimes_;
  Draft& draft_;
  std::vector<VarId> size_variables_;
  std::vector<Slot> slots_;
};

inline Expr has_label(const Value& pointer, Label label) {
  return ir::equal(pointer.main, Expr::constant(label));
}

}  // namespace stratify::memory
