#pragma once

#include "memory/encode/emitter.h"
#include "memory/encode/values.h"
#include "memory/facts/layout.h"

namespace stratify::memory {

/// What the parts of the encoding share.
struct Encoding {
  const Program& program;
  const PointsTo& points_to;
  const Lifetimes& lifetimes;
  const std::vector<ObjectLayout>& layouts;
  Draft& draft;
  Values& values;
  Emitter& out;

  const ir::Object& object(Label label) const { return *program.regions[label].object; }
  /// Whether the variables of the object can be named here: those that another procedure owns cannot.
  bool is_visible(Label label) const {
    return lifetimes[label].owner == none || lifetimes[label].owner == out.procedure();
  }
  /// Whether the object always holds what its initialiser says.
  bool is_frozen(Label label) const {
    return program.regions[label].procedure == none && !points_to.may_change(label);
  }
};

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
