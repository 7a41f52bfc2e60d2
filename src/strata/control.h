#pragma once

#include "strata/components.h"

namespace stratify::strata {

/// For each node, the branches that directly decide whether it runs (Ferrante, Ottenstein and Warren).
Edges control_dependences(const Edges& successors);

}  // namespace stratify::strata
