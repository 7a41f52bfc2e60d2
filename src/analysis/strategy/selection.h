#pragma once

#include "analysis/settings.h"
#include "analysis/strategy/jobs.h"

namespace stratify::analysis {

/// How much of a procedure a job's slice takes in.
enum class Reach {
  local,  ///< Like `wide`, but only the nearest blocks, so that its cost does not grow with the procedure.
  near,   ///< What flows into the criterion, and the guards on that.
  wide,   ///< Also the guards that lead to it, and those on any variable of the slice.
  whole,  ///< Everything but dead assignments.
};

/// The stratum of a job's checks and loops, as a program. A check often relates variables that do not flow
/// into each other, so no stratum of a single variable would hold them all. A variable that no guard and no
/// check depends on is never in it. Adds to `exceeded` the budgets that cut a wide slice short.
strata::Slice slice_for(const Subject& subject, const Settings& settings, const ScalarCode& code,
                        const Job& job, Reach reach, std::vector<const effort::Budget*>& exceeded);

}  // namespace stratify::analysis
