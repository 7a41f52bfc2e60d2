#pragma once

#include <map>
#include <set>

#include "values/run/partition.h"

namespace stratify::values {

/// A loop or a recursion within one chain of calls. Unlike a context, it keeps its name from round to round.
struct Repetition {
  OriginId origin = 0;
  std::uint64_t chain = 0;  ///< A hash of the calls.

  friend auto operator<=>(const Repetition&, const Repetition&) = default;
};

/// How closely one round looks.
struct Plan {
  /// Past this much work the round goes on in haste, and past `most_steps` it is given up.
  std::uint64_t steps = 0;
  std::uint64_t most_steps = 0;
  std::uint64_t hasty_allowance = 0;
  std::uint64_t hasty_steps = 0;  ///< After so many in haste, no loop is unrolled and calls are merged.
  std::uint64_t least_merged_cost = 1000;  ///< Of the calls that are then merged.
  /// The work that a loop may spend on iterations of their own before it is widened, and a recursion
  /// likewise.
  std::uint64_t allowance = 0;
  std::map<OriginId, std::uint64_t> own_allowances;  ///< In place of that, by the origin of a loop.
  std::set<Repetition> unaffordable;  ///< Where those do not apply, since the end would not be reached.
  unsigned undecided_iterations = 0;  ///< Of those, how many may follow one that may have been the last.
  unsigned delay = 1;                 ///< The joins at a loop's head before it is widened.
  unsigned descents = 1;              ///< The passes that narrow the result.
  Partition partition;
  std::size_t loop_width = 1;  ///< The most states at the head of a loop, which leaves room to split them.
  bool splits =
      false;  ///< A variable with few values gets a state for each, where that sharpens a statement.
  unsigned heap_instances =
      1;  ///< The objects of one site and call stack that are told apart from the older ones.
  std::size_t recorded_values = 0;  ///< In all contexts. Past that, further calls of a function share one.
  /// An exclusive or of two numbers gives any of their width. Ciphers, hashes and generators then soon repeat
  /// their calls, which the cache answers.
  bool blurs = false;
  bool relates = false;       ///< States carry linear facts.
  bool relates_cells = true;  ///< Facts on memory outlast calls, and so cost more.
  /// One memory stands for all times, and one summary for all calls of a function. This scales to any
  /// program.
  bool is_coarse = false;
  /// If any are marked, the round is given up once all these checks have failed in it.
  std::vector<bool> open;
};

}  // namespace stratify::values
