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

  Expr use(VarId variable) const { return draft.program.use(variable); }
  const ir::Object& object(Label label) const { return *program.regions[label].object; }
  /// Whether a load from so many objects gives any value.
  bool are_too_many(std::size_t objects) const {
    return objects > (*program.ledger)[effort::accessed_objects];
  }
  /// Whether the variables of the object can be named here: those that another procedure owns cannot.
  bool is_visible(Label label) const {
    return lifetimes[label].owner == none || lifetimes[label].owner == out.procedure();
  }
};

}  // namespace stratify::memory
