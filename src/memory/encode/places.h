#pragma once

#include <vector>

#include "memory/encode/values.h"

namespace stratify::memory {

/// One object that an access may go to.
struct Place {
  Target target;
  Expr guard;   ///< Holds if it goes there.
  Expr offset;  ///< In bytes.
  Expr size;
};

/// The objects that a checked access through `pointer` may go to.
std::vector<Place> places_of(const Program& program, const Value& pointer);

/// Whether a checked access may also go to memory that is no object of the program.
bool may_go_elsewhere(const Value& pointer);

}  // namespace stratify::memory
