#pragma once

#include "values/run/store.h"

namespace stratify::values {

class Calls;

/// Takes the states of one call through its function, in weak topological order (Bourdoncle). A loop is
/// unrolled within its allowance, and then widened.
class Flow {
 public:
  Flow(Round& round, Store& store, Calls& calls, Activation& call)
      : round_(round), store_(store), calls_(calls), call_(call), code_(call.code) {}

  /// The states at the exit, once the locals have ended.
  States run(State entry);

 private:
  struct Waiting {
    std::uint32_t position;
    States states;
  };
  /// A loop that is running.
  struct Loop {
    std::uint32_t head;
    std::uint32_t end;
    Loop* outer;
    Repetition place;
    bool was_left = false;
    std::uint64_t unrolled = 0;   ///< The work of that, if it ended for lack of allowance.
    std::uint64_t iteration = 0;  ///< The work of one on average.
  };
  /// The edges whose guard a state may meet, each with whether it may also fail it.
  using Ways = boost::container::small_vector<std::pair<const Edge*, bool>, 2>;
  struct Result {
    State entry;
    State invariant;
  };
  class Ascent;

  void run_between(std::uint32_t position, std::uint32_t end);
  void run_blocks(std::uint32_t position, States states);
  void execute(const Instruction& instruction, States& states);
  void split(const Instruction& instruction, States& states);
  Ways ways_out(const Block& block, State& state);
  bool passes_guard(const Edge& edge, bool is_in_doubt, State& state);
  void leave(const Ways& ways, State state);
  bool is_next(std::uint32_t from, std::uint32_t to) const;
  void deliver(std::uint32_t position, State&& state);
  void add(States& states, State&& state, const Uses& uses, std::size_t width);
  std::size_t loop_width() const { return std::min(call_.width, round_.plan.loop_width); }
  States take(std::uint32_t position);

  void run_loop(std::uint32_t head);
  States unroll(Loop& loop, States current);
  void resume(State& state, const Result& last, const Uses& uses);
  void widen(const Loop& loop, States entry);
  /// Runs the body once, and returns the states that come round.
  States iterate(const Loop& loop, States states);
  bool confine(const Block& head, State& state) const;

  Round& round_;
  Store& store_;
  Calls& calls_;
  Activation& call_;
  const Code& code_;
  boost::container::small_vector<Waiting, 4> waiting_;  ///< The highest position first.
  Loop* loop_ = nullptr;
  States at_exit_;
  std::map<std::uint32_t, Result> results_;  ///< Of the loops that resume, by head.
};

}  // namespace stratify::values
