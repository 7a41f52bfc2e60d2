#pragma once

#include "memory/draft.h"
#include "memory/facts/layout.h"

namespace stratify::memory {

/// Turns each step of an expanded program into instructions on numbers.
Draft translate(const Program& program, const PointsTo& points_to, const Lifetimes& lifetimes,
                const std::vector<ObjectLayout>& layouts);

}  // namespace stratify::memory
