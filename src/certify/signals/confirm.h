#pragma once

#include <functional>
#include <vector>

#include "ir/proof.h"

/// A second proof of the verdicts that rest on filters, running sums and relations among floats. No small
/// invariant implies these, so the checker derives its own bounds from the numeric program.
namespace stratify::certify::signals {

/// Those of the `claims`, in order, whose `proved` or `unreachable` verdict is not confirmed. It relies on
/// the invariants of the proof, which are checked apart, and on nothing else that the analysis found.
std::vector<ir::CheckId> unconfirmed(const ir::NumericProgram& program, const ir::Proof& proof,
                                     std::vector<ir::CheckId> claims, unsigned effort,
                                     const std::function<bool()>& must_stop);

}  // namespace stratify::certify::signals
