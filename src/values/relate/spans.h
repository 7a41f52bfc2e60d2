#pragma once

#include "values/run/round.h"

namespace stratify::values {

/// Whether a variable of this type may be a term.
inline bool is_narrow_enough(ir::Type type) {
  return type.is_pointer() || (type.is_integer() && type.bits != 0 && type.bits <= 64);
}
/// Whether the offset and the extent of a pointer are numbers that facts may speak of.
bool is_measurable(const Value& pointer);
Span span_of(const Value& value, Term::Part part, const State& state, Round& round);
/// What the values of a state say of a term.
Span span_of(Term term, const State& state, Round& round);
/// The same, for a state whose values stay as they are. Cells are read only once.
Spans spans_in(const State& state, Round& round);

/// The first byte from `from` on that may not be initialised, or else `far`.
Offset first_unset(const Object& object, Offset from);

}  // namespace stratify::values
