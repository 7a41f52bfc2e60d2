#pragma once

#include "fixpoint/ascent.h"

namespace stratify::fixpoint {

/// What a graph means in a domain. Only the first three functions are needed.
template <Domain D>
class Problem {
 public:
  Problem() = default;
  Problem(const Problem&) = delete;
  Problem& operator=(const Problem&) = delete;
  virtual ~Problem() = default;

  virtual D bottom() const = 0;
  /// The states at node 0, to which no edge leads.
  virtual D initial() const = 0;
  /// The states after a node, given some before it. May throw to abandon the iteration.
  virtual D transfer(Node node, D before) = 0;
  /// What an edge brings, given the states after its source.
  virtual D receive(Node /*source*/, Node /*target*/, const D& after) { return after; }

  /// The states at a head, from those that enter its loop and those that come round it.
  virtual D gather(Node /*head*/, const D& entering, const D& returning) { return join(entering, returning); }
  /// Stands in for the widening at a step, counted from 0, of a head's ascent.
  virtual D extrapolate(Node /*head*/, unsigned step, const D& current, const D& next) {
    return step < delay() ? next : widen(current, next);
  }
  /// Where to begin a loop of a deep nest that is entered again, given how it was entered and how it ended
  /// the last time. Any value that includes `entry` is sound.
  virtual D resume(const D& entry, const D& /*last_entry*/, const D& last_result) {
    return join(last_result, entry);
  }

  /// Joins before the first widening.
  virtual unsigned delay() const { return 0; }
  /// Descending iterations after each ascent.
  virtual unsigned narrowing() const { return 2; }
  /// Told each value of a head: from step 0 when ascending, from step 1 when descending.
  virtual void observe(Node /*head*/, bool /*is_descending*/, unsigned /*step*/, const D& /*value*/) {}
};

}  // namespace stratify::fixpoint
