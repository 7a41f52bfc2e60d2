#pragma once

#include "certify/replay/world.h"

namespace stratify::certify::replay {

struct Plan {
  /// The work after which one run of a loop is widened, and a recursion is no longer followed.
  std::uint64_t allowance;
  std::size_t paths;    ///< How many states are kept apart at one point.
  std::uint64_t steps;  ///< After half of them, little is left of the allowance.
};

/// What a more generous plan would have done otherwise.
struct Shortfall {
  bool of_allowance = false;
  bool of_paths = false;
};

/// Runs the program from its start, and has the world judge each check that may be reached. Throws `GivenUp`
/// past the steps of the plan, or once `must_stop`.
void run(World& world, const Plan& plan, Shortfall& shortfall, const std::function<bool()>& must_stop);

}  // namespace stratify::certify::replay
