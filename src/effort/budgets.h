#pragma once

#include <cstdint>

/// Every budget of work. They count steps and sizes, never time, so results are the same on every machine.
namespace stratify::effort {

struct Budget {
  const char* name;        ///< As `limits` shows it.
  std::uint64_t first;     ///< At the lowest level of effort.
  unsigned steady_to = 1;  ///< Each level after this one doubles it.

  constexpr std::uint64_t at(unsigned level) const {
    return first << (level > steady_to ? level - steady_to : 0);
  }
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
/// For each open check, and for ten more.
inline constexpr Budget linear_steps{"steps of linear facts", 50'000};
/// Of one state. The longest go first.
inline constexpr unsigned linear_facts = 64;

// Memory.
inline constexpr Budget inlined_statements{"inlined statements", 25'000};
inline constexpr Budget cell_updates{"updates of cells", 8'000};
inline constexpr Budget single_cells{"cells of an object", 512};
inline constexpr Budget array_cells{"cells of an object", 64};
/// That one load may come from. A store may go to twice as many.
inline constexpr Budget accessed_objects{"objects of an access", 4};
/// Whose newest object is kept apart in the numeric program.
inline constexpr Budget recent_sites{"allocation sites", 12};
/// Of the flags in memory that tell a pointer dangles, over all the places that end one object.
inline constexpr Budget flag_updates{"updates of dangling pointers", 400, 3};
/// A table with more starts with any values.
inline constexpr Budget initialisers{"initialisers of a table", 65'536, 3};

// Relations. Each stage has some of these units for one job, and some for all its jobs.
inline constexpr Budget relation_steps{"steps of relations", 250'000};
/// Past these, an interval pass widens without care and does not descend.
inline constexpr Budget interval_steps{"steps of intervals", 60'000'000, 3};
/// Of a wide slice.
inline constexpr Budget slice_variables{"variables of a slice", 32, 3};
inline constexpr Budget slice_blocks{"blocks of a slice", 1500, 3};
/// Past one of these, a function that is not expanded has ranges but no relations in its contract.
inline constexpr Budget contract_blocks{"blocks of a function with a contract", 2000, 3};
inline constexpr Budget contract_calls{"calls of a function with a contract", 24, 3};
inline constexpr Budget contract_cycle{"functions of a recursion with contracts", 6, 3};
inline constexpr Budget contract_globals{"globals of a contract", 6, 3};
/// Of following floats and filters. A larger circuit gets a multiple.
inline constexpr Budget signal_steps{"steps of filters", 3'000'000};
/// Of a numeric program in which lemmas are looked for.
inline constexpr Budget lemma_statements{"size of a program for lemmas", 400};
inline constexpr Budget guessing_steps{"steps of guessing lemmas", 15'000'000};
inline constexpr Budget induction_steps{"steps of proving lemmas", 4'000'000};

// Certificates. A step is about one operator in one state.
inline constexpr Budget replay_steps{"steps of a replay", 16'000'000};
inline constexpr Budget replay_paths{"paths of a replay", 4};
inline constexpr Budget signal_proof_steps{"steps of a proof about signals", 50'000'000};

/// How many calls may be under way in an interpreter, which keeps them on the machine's stack.
inline constexpr unsigned deepest_calls = 600;

}  // namespace stratify::effort
