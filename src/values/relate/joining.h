#pragma once

#include "values/linear/hull.h"
#include "values/run/round.h"

namespace stratify::values {

/// The facts of a state, without the variables that are dead.
Facts live_facts(const State& state, const Uses& uses, Round& round);
/// Narrows the cells of a state to what its facts allow, since a join keeps ranges more surely than facts.
void tighten_cells(State& state, Round& round);
/// For two states whose values are not yet joined.
Hull join_facts(const State& own, const State& other, const Uses& uses, Round& round,
                const Widening* widening);
bool facts_hold_in(const State& own, const State& other, const Uses& uses, Round& round);

}  // namespace stratify::values
