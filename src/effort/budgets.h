#pragma once

#include <cstdint>

/// Every budget of work. They count steps and sizes, never time, so results are the same on every machine.
namespace stratify::effort {

struct Budget {
  const char* name;     ///< As `limits` shows it.
  std::uint64_t first;  ///< At the lowest level of effort.

  /// Each level doubles it.
  constexpr std::uint64_t at(unsigned level) const { return first << (level - 1); }
};

// Values. A step is about one statement in one state.
inline constexpr Budget round_steps{"steps of a round", 10'000'000};
/// Of one loop or recursion, unless it is blamed for an alarm or a round gives it more.
inline constexpr Budget unrolling{"unrolling", 100'000};
/// Of a loop that may already have ended.
inline constexpr Budget undecided_iterations{"undecided iterations", 80};
inline constexpr Budget paths{"paths kept apart", 4};
inline constexpr Budget split_paths{"paths kept apart", 32};
/// Of one allocation site and call stack.
inline constexpr Budget heap_objects{"heap objects kept apart", 8};
/// The variables of all calling contexts together.
inline constexpr Budget contexts{"call contexts", 1'000'000};

// Memory.
inline constexpr Budget inlined_statements{"inlined statements", 25'000};
inline constexpr Budget cell_updates{"updates of cells", 8'000};
inline constexpr Budget single_cells{"cells of an object", 512};
inline constexpr Budget array_cells{"cells of an object", 64};
/// That one load may come from. A store may go to twice as many.
inline constexpr Budget accessed_objects{"objects of an access", 4};
/// Whose newest object is kept apart in the numeric program.
inline constexpr Budget recent_sites{"allocation sites", 12};

// Relations. Each stage has some of these units for one job, and some for all its jobs.
inline constexpr Budget relation_steps{"steps of relations", 250'000};
/// Of following floats and filters. A larger circuit gets a multiple.
inline constexpr Budget signal_steps{"steps of filters", 3'000'000};
/// Of a numeric program in which lemmas are looked for.
inline constexpr Budget lemma_statements{"size of a program for lemmas", 400};
inline constexpr Budget guessing_steps{"steps of guessing lemmas", 15'000'000};
inline constexpr Budget induction_steps{"steps of proving lemmas", 4'000'000};

// Certificates. A step is about one operator in one state.
inline constexpr Budget replay_steps{"steps of a replay", 16'000'000};
inline constexpr Budget replay_paths{"paths of a replay", 4};

/// How many calls may be under way in an interpreter, which keeps them on the machine's stack.
inline constexpr unsigned deepest_calls = 600;

}  // namespace stratify::effort
