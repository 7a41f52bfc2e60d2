#pragma once

#include "frontend/translate/part.h"
#include "frontend/translate/place.h"

namespace stratify::frontend {

/// Reads and writes places, with their checks.
class Accesses : Part {
 public:
  using Part::Part;

  Value read(const Place& place);
  Value write(const Place& place, const Value& value);
  void check_access(const Place& place, bool is_write);
  /// These two check no pointer.
  Value load(const ir::Expr& address, ir::Type type, std::uint64_t bytes, ir::CheckId initialized = ir::none);
  void store(const ir::Expr& address, const ir::Expr& value, ir::Type type, std::uint64_t bytes,
             bool is_volatile = false);
  /// Any value of the type. That of an aggregate lies in a new object.
  Value arbitrary(clang::QualType type);

 private:
  void read_parts(const Place& whole);
  /// A copy of an aggregate, whose volatile parts are each read.
  Value read_volatile_parts(const Place& whole);
  Value read_scalar(const Place& place, ir::Type type, ir::CheckId initialized);
  Value load_from(const Place& place, ir::Type type, std::uint64_t bytes, ir::CheckId initialized);
  bool may_be_invalid_bool(const Place& place) const;
  void mark_volatile_read(const Place& place, ir::Inlined::Point begin, const ir::Expr& where,
                          const Value& result);
};

}  // namespace stratify::frontend
