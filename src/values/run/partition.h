#pragma once

#include "values/run/state.h"

namespace stratify::values {

/// Decides which executions stay apart where paths meet. Like the trace partitioning of Mauborgne and Rival
/// it keeps several states, but it tells them apart by what they hold, as property simulation does (Das,
/// Lerner and Seigle). So two states merge again as soon as their difference is dead.
struct Partition {
  /// What makes two states worth keeping apart.
  enum class Reason : std::uint8_t {
    tags,    ///< A result, a flag, a tag or the object of a pointer differs.
    values,  ///< Any number differs for certain.
  };

  std::size_t width = 1;  ///< The most states at one point.
  Reason reason = Reason::tags;

  struct Choice {
    State* partner = nullptr;  ///< The state to merge with, if any.
    bool is_forced = false;    ///< It would stay apart if there were room.
  };
  Choice choose(std::span<State> states, const State& added, const Uses& uses, Machine& machine) const;
  /// True if it was merged for lack of room.
  bool add(States& states, State&& added, const Uses& uses, Round& round) const;
};

}  // namespace stratify::values
