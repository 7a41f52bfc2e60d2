#pragma once

#include <functional>
#include <map>

#include "ir/source_program.h"

namespace stratify::certify {

/// Runs the source program over ranges of numbers and of addresses, one call and one iteration after another.
/// Returns those of the claims, each `proved` or `unreachable`, that this does not confirm. It takes nothing
/// from the analysis: no invariant, no target of a pointer and no other verdict.
std::map<ir::CheckId, Verdict> left_by_replay(const ir::SourceProgram& source,
                                              std::map<ir::CheckId, Verdict> claims, unsigned effort,
                                              const std::function<bool()>& must_stop);

}  // namespace stratify::certify
