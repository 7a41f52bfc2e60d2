#pragma once

#include "memory/draft.h"
#include "memory/facts/points_to.h"

namespace stratify::memory {

/// Turns each step of an expanded program into instructions on numbers.
Draft translate(const Program& program, const PointsTo& points_to);

}  // namespace stratify::memory
