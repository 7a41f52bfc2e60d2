#pragma once

#include "values/linear/facts.h"

namespace stratify::values {

/// The facts of one of two states that are to be joined, with the ranges of their terms there.
struct Side {
  const Facts& facts;
  const Spans& spans;
};

/// Where a join takes its facts from.
enum class Candidates : std::uint8_t {
  own,      ///< Those of the first side that hold on the second. Such a sequence comes to an end.
  both,     ///< And the other way round.
  relaxed,  ///< And any of them with a larger constant.
};

struct Hull {
  Facts facts;
  bool has_grown = false;  ///< Some fact of the first side may not hold on the second.
};

/// Facts that hold on both sides. Those of `moved` that have one value on each side are related too.
Hull hull_of(const Side& own, const Side& other, const Terms& moved, Candidates candidates, Machine& machine);

}  // namespace stratify::values
