#pragma once

#include "memory/facts/layout.h"

namespace stratify::memory {

/// Gives a load the value that was last loaded from or stored to the same place, if nothing in between may
/// have changed it. What `if (p->next)` or `if (a[i] < n)` found then holds at the next use, even of memory
/// that is a summary or is not tracked at all. The facts that are passed stay true.
void forward_loads(Program& program, const PointsTo& points_to, const Lifetimes& lifetimes,
                   const std::vector<ObjectLayout>& layouts);

}  // namespace stratify::memory
