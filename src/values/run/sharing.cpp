#include "values/run/sharing.h"

namespace stratify::values {

bool Sharing::lock(const ir::Lock& lock) {
  if (!store_.has_threads()) return true;
  Interference& threads = store_.threads();
  const Value pointer = evaluator_.value(operand(0));
  if (!lock.is_taken) {
    threads.unlock(store_.thread, pointer, state_, round_);
    return true;
  }
  // A name that stands for several mutexes keeps nobody out.
  const Object* object = pointer.is_exact() ? object_at(pointer.object()) : nullptr;
  if (object != nullptr && !object->is_many &&
      (round_.names[pointer.object()].is_fixed() || threads.is_shared(pointer.object())))
    threads.lock(store_.thread, pointer, lock.kind, state_, round_);
  return true;
}

bool Sharing::check(const ir::CheckRace& race) {
  // A coarse plan does not tell threads apart.
  judge(race.id, true, round_.plan.is_coarse && round_.subject.library.has_threads());
  if (!store_.has_threads()) return true;
  const Wide bytes = std::min<Wide>(evaluator_.number(operand(1)).high(), far);
  if (bytes > 0) {
    store_.threads().note_access(
        {.check = race.id, .thread = store_.thread, .is_write = race.is_write, .is_atomic = race.is_atomic},
        evaluator_.value(operand(0)), bytes, state_, round_);
  }
  return true;
}

}  // namespace stratify::values
