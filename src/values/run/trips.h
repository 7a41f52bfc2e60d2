#pragma once

#include "values/run/state.h"

namespace stratify::values {

/// Guesses, from a loop's counters, how many more iterations it takes at least. Only plans rest on the guess.
class Trips {
 public:
  /// From a state at the head, and the one that an iteration makes of it.
  void note_step(const State& before, const State& after, const Uses& uses);
  void note_exit(const State& exit);
  /// Very large if no exit was seen.
  std::uint64_t least() const { return least_; }

 private:
  struct Counter {
    Slot slot;
    ObjectId object;
    Wide start;
    Wide step;
  };

  std::vector<Counter> counters_;
  std::uint64_t least_ = std::uint64_t{1} << 24;
};

}  // namespace stratify::values
