#pragma once

#include "memory/encode/encoding.h"

namespace stratify::memory {

/// A scalar in memory.
struct Datum {
  Value value;
  Expr is_initialized;
};

/// The variables that hold one view of an object: scalars for a single place of a unique object, else tables.
/// An object with many instances keeps their values at arbitrary indices. The newest instance of a split site
/// has only tables, since they can hold nothing until there is one.
///
/// Where bytes may be uninitialised, each element has a flag. Flags alone cannot show that a loop has filled
/// a long array, so a table also has a ghost *prefix*: a number of leading elements that are all initialised.
/// An array of pointers to one object or site has a second, of elements that are not null, as in `argv`.
class Cell {
 public:
  Cell(const Encoding& encoding, Label label, const View& view);

  Label label() const { return label_; }
  const View& view() const { return view_; }
  const Slot& slot() const { return slot_; }
  bool is_table() const { return is_table_; }

  /// The element at a byte offset that the view is known to include.
  Datum read(const Expr& offset) const;

  /// Writes at an offset among `offsets`, if the guard holds and an element starts there.
  void write(const Expr& guard, const Expr& offset, const Strided& offsets, const Datum& datum) const;
  /// If the guard holds, each element within the `bytes` bytes from `start` gets `datum`, evaluated anew for
  /// each. Where `is_exact` is false an element may be partly within them, and gets any value.
  void write_range(const Expr& guard, const Expr& start, const Expr& bytes, const Datum& datum,
                   const Expr& is_exact) const;
  /// Replaces one byte of a wider element of a unique object.
  void write_byte(const Expr& guard, const Expr& offset, const Expr& byte) const;
  /// Any element may get any value or, if `may_unset`, lose it.
  void forget(bool may_unset) const;

  /// At the start of the program.
  void initialize() const;
  void allocate() const;

  Datum arbitrary() const;

 private:
  Expr index_of(const Expr& offset) const;
  Expr holds(const Expr& offset, const Strided& offsets) const;
  void assign(const Expr& condition, const Datum& datum) const;
  void update_prefix(VarId variable, const Expr& index, const Expr& qualifies) const;
  void reset(const Datum& datum, bool is_weak) const;
  void initialize_table() const;

  const Encoding& in_;
  Label label_;
  View view_;
  bool is_unique_;
  bool is_table_;
  Slot slot_;
  VarId flag_ = none;
  VarId prefix_ = none;
  VarId non_null_prefix_ = none;
  Targets non_null_;  ///< Where the pointers in that prefix point.
};

}  // namespace stratify::memory
