#pragma once

#include "certify/signals/dataflow.h"
#include "ir/proof.h"

namespace stratify::certify::signals {

struct Unfolding {
  Dataflow flow;
  bool has_longer_loop = false;  ///< Whether more turns might give another result.
};

/// Runs the program on terms. Calls are followed, a loop that constants end within `max_turns` is unrolled,
/// and any other gets states. The verdict of one of the `claims` holds if all its tests do. Throws `GivenUp`.
Unfolding unfold(const ir::NumericProgram& program, const ir::Proof& proof,
                 const std::vector<ir::CheckId>& claims, unsigned max_turns, Work& work);

}  // namespace stratify::certify::signals
