#pragma once

#include "memory/facts/points_to.h"

namespace stratify::memory {

/// The recency abstraction of Balakrishnan and Reps. A heap site with many instances keeps its label for the
/// newest, which stores can then initialise for certain, and gets a second label for all the older ones.
/// True if any site was split, after which `points_to` is out of date.
bool split_heap_sites(Program& program, const PointsTo& points_to);

}  // namespace stratify::memory
