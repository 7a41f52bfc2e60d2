#pragma once

#include "values/code/code.h"
#include "values/store/runs.h"

namespace stratify::values {

/// What linear facts show about the statement that is being run, in the state that it is run in.
struct Hints {
  /// Of sums, comparisons, and the offsets of pointers that are moved.
  boost::container::small_vector<std::pair<const Node*, Ints>, 4> ranges;
  bool is_within = false;       ///< The access is within its object, if that lives.
  bool is_initialized = false;  ///< So are the bytes that it reads.
  /// The offsets past which nothing is written, and nothing read.
  Wide write_end = Ints::infinity;
  Wide read_end = Ints::infinity;

  Ints applied_to(const Node& node, const Ints& values) const {
    for (const auto& [hinted, range] : ranges) {
      if (hinted == &node) return values.clipped(range.low(), range.high());
    }
    return values;
  }
};

}  // namespace stratify::values
