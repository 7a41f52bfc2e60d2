#pragma once

#include <vector>

#include "memory/encode/cell.h"
#include "memory/encode/places.h"

namespace stratify::memory {

/// The contents of all objects: sends each access to the cells that it may touch. What may be written through
/// an unknown pointer is left to the caller.
class Cells {
 public:
  explicit Cells(const Encoding& encoding);

  const std::vector<Cell>& of(Label label) const { return cells_[label]; }

  Datum load(const Value& pointer, std::int64_t bytes, Type type) const;
  /// What the objects alone say of a read: true if none of them is ever uninitialised, and otherwise any
  /// truth.
  Expr is_initialized(const Value& source) const;
  void store(const Place& place, std::int64_t bytes, Type type, const Value& value) const;
  /// `lengths` are the values that `bytes` may have. Without a byte, each gets any value.
  void fill(const Place& place, const Expr& bytes, const Strided& lengths,
            const std::optional<Expr>& byte) const;
  void copy(const std::vector<Place>& places, const Value& source, const Expr& bytes,
            const Strided& lengths) const;

  /// Adds what the newest instance of a split site holds to the older ones.
  void retire(Label newest) const;

  /// The cells that may hold a pointer to the object.
  const std::vector<const Cell*>& holders(Label label) const { return holders_[label]; }

 private:
  void store_across(const Cell& cell, const Place& place, const Span& span, Type type,
                    const Value& value) const;
  Datum load_from(const Place& place, std::int64_t bytes, Type type) const;
  Datum load_shifted(Value source, const Expr& shift, const Strided& shifts, const View& view) const;
  Datum hold(const Datum& datum, Type type) const;

  const Encoding& in_;
  std::vector<std::vector<Cell>> cells_;
  std::vector<std::vector<const Cell*>> holders_;
};

}  // namespace stratify::memory
