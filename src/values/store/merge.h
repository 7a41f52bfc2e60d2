#pragma once

#include "values/domain/widening.h"
#include "values/store/runs.h"

namespace stratify::values {

struct Merging {
  const Widening* widening = nullptr;
  /// The second operand may be written over the first in pieces, which leaves wider cells with bytes of both.
  Grain grain{0, far};
};

/// Joins `more` into `runs`, which cover the same bytes, however the two are cut into cells. True if `runs`
/// grew; otherwise they are left in no useful state.
bool merge_runs(Runs& runs, Runs more, Merging merging, Machine& machine);

}  // namespace stratify::values
