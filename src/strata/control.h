#pragma once

#include "ir/edges.h"

namespace stratify::strata {

/// For each node, the branches that directly decide whether it runs (Ferrante, Ottenstein and Warren).
ir::Edges control_dependences(const ir::Edges& successors);

}  // namespace stratify::strata
