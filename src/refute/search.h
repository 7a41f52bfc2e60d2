#pragma once

#include <functional>
#include <map>

#include "refute/run/atlas.h"
#include "refute/run/story.h"

namespace stratify::refute {

/// The open checks that were seen to fail. Runs that the solver steers into a failure or a new block
/// alternate with runs on boundary values. These descend from the runs that came nearest to a failure, as in
/// Korel's search for test data, IEEE TSE 1990. The result depends on `budget`, and not on time.
std::map<ir::CheckId, Story> search(const Atlas& atlas, std::uint64_t budget,
                                    const std::function<bool()>& must_stop);

}  // namespace stratify::refute
