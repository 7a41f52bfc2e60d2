#pragma once

#include "memory/encode/cells.h"

namespace stratify::memory {

/// The integers, fields and pointer positions that the user can name at the head of a loop.
std::vector<ir::Observable> observables_of(const Encoding& in, const Cells& cells, const Loop& loop);

}  // namespace stratify::memory
