#pragma once

#include "certify/signals/deriver.h"

namespace stratify::certify::signals {

/// Narrows the ranges of the nodes, in order, of one strongly connected component.
///
/// It supposes that floats stay finite, that conversions do not wrap and that saturations do not act, and
/// derives ranges from that. A supposition that they do not imply is weakened, and all starts again. When
/// each is implied, none can be the first to fail in an execution, so all hold.
void settle_cycle(const Dataflow& flow, const std::vector<NodeId>& nodes, NodeRanges& known,
                  Deriver& deriver);

}  // namespace stratify::certify::signals
