#pragma once

#include "memory/encode/cells.h"

/// What happens to the pointers to an object when it ends, or stops being the newest of its site. `live`
/// holds the variables that are still needed.
namespace stratify::memory {

/// Sets the flags of the pointers to the objects that `step` may end.
void invalidate_pointers(const Encoding& in, const Cells& cells, const Step& step, const VarSet& live);

/// Gives the pointers to the newest instances that `step` may replace the label of the older ones.
void age_pointers(const Encoding& in, const Cells& cells, const Step& step, const VarSet& live);

}  // namespace stratify::memory
