#include "values/run/trips.h"

namespace stratify::values {

void Trips::note_step(const State& before, const State& after, const Uses& uses) {
  for (Slot slot = 0; slot < uses.size(); ++slot) {
    const Value& old = before.slots[slot];
    const Value& now = after.slots[slot];
    if (uses[slot].bytes != 0 && old.is_exact() && now.is_exact() && old.kind() != Value::Kind::real &&
        old.object() == now.object() && old.ints() != now.ints())
      counters_.push_back({slot, old.object(), old.ints().low(), now.ints().low() - old.ints().low()});
  }
}

void Trips::note_exit(const State& exit) {
  // A variable that is multiplied or mixed also seems to step, so the nearest counter is the one to trust.
  Wide nearest = 0;
  for (const Counter& counter : counters_) {
    const Value& end = exit.slots[counter.slot];
    if (end.object() != counter.object || end.ints().is_empty()) continue;
    const Wide steps =
        ((counter.step > 0 ? end.ints().low() : end.ints().high()) - counter.start) / counter.step;
    if (steps > 1 && (nearest == 0 || steps < nearest)) nearest = steps;
  }
  least_ = static_cast<std::uint64_t>(std::min<Wide>(least_, nearest));
}

}  // namespace stratify::values
