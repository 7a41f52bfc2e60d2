#pragma once

#include <functional>
#include <vector>

#include "ir/proof.h"

namespace stratify::certify {

/// Runs the program over ranges, one loop iteration after another, and tells by check id whether that
/// confirms a `proved` or `unreachable` verdict. Where a loop or a recursion does not end within the budget,
/// it relies on the invariants and contracts of the proof, which are checked apart.
std::vector<bool> confirm_by_unrolling(const ir::NumericProgram& program, const ir::Proof& proof,
                                       const std::function<bool()>& must_stop);

}  // namespace stratify::certify
