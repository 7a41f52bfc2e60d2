#include "values/relate/frontiers.h"

#include "values/relate/spans.h"

namespace stratify::values {

bool is_undisturbed(ObjectId id, const Round& round) {
  return round.names[id].is_live_object() && !round.subject.library.has_threads() &&
         !round.names[id].declared->is_volatile && !round.findings.is_device_buffer(id);
}

bool is_private(ObjectId id, const State& state, Round& round) {
  if (id == ir::none || !is_undisturbed(id, round)) return false;
  round.accesses.note(id);
  const Object* object = state.memory[id].get();
  return object != nullptr && !object->is_many;
}

Terms Frontiers::frontiers_of(ObjectId id) const {
  return state_.facts.terms(
      [&](Term term) { return term.part() == Part::frontier && !term.is_old() && term.object() == id; });
}

bool Frontiers::is_initialized(const Stretch& stretch, Wide end) {
  bool is_set = is_measurable(stretch.pointer) && !round_.subject.library.has_threads();
  stretch.pointer.for_each_target([&](ObjectId id, const Ints& offsets) {
    const Object* object =
        is_set && round_.names[id].is_live_object() ? evaluator_.store().inspect(state_, id) : nullptr;
    is_set = object != nullptr;
    if (!is_set) return;
    const Offset gap = first_unset(*object, static_cast<Offset>(std::clamp<Wide>(offsets.low(), 0, far)));
    const auto reaches = [&](Term frontier) {
      return frontier.index() <= gap && stretch.end() &&
             linearizer_.system().implies(Form(frontier) - *stretch.end());
    };
    is_set = gap >= std::min<Wide>({end, offsets.high() + stretch.lengths.high(), far}) ||
             std::ranges::any_of(frontiers_of(id), reaches);
  });
  return is_set;
}

bool Frontiers::may_advance(const Stretch& stretch) const {
  const Value& pointer = stretch.pointer;
  return is_measurable(pointer) && is_private(pointer.object(), state_, round_) &&
         Term::can_name(pointer.object(), pointer.ints().low()) &&
         first_unset(*state_.memory[pointer.object()], static_cast<Offset>(pointer.ints().low())) <
             std::min<Wide>(pointer.ints().high() + stretch.lengths.high(), far);
}

std::optional<Fact> Frontiers::after_writing(const Stretch& stretch) {
  if (!stretch.place || !stretch.end() || stretch.end()->size() == 0) return std::nullopt;
  if (stretch.pointer.ints().is(0) &&
      stretch.lengths.low() >= state_.memory[stretch.pointer.object()]->size.high())
    return std::nullopt;
  Terms frontiers = frontiers_of(stretch.pointer.object());
  std::ranges::sort(frontiers);
  // A new one starts where the initialised bytes before the write do.
  const Object& object = *state_.memory[stretch.pointer.object()];
  const auto low = static_cast<Offset>(stretch.pointer.ints().low());
  Offset from = 0;
  for (Offset gap = first_unset(object, 0); gap < low; gap = first_unset(object, from))
    from = std::min(low, object.contents.run_at(gap).end);
  frontiers.push_back(Term::frontier(stretch.pointer.object(), from));
  const Offset next_gap = first_unset(object, low);
  for (const Term frontier : frontiers) {
    if (frontier.index() <= next_gap && linearizer_.system().implies(Form(frontier) - stretch.place->offset))
      return Fact{Form(frontier) - *stretch.end()};
  }
  return std::nullopt;
}

void Frontiers::settle(ObjectId id) {
  for (const Term frontier : frontiers_of(id)) {
    if (!is_private(id, state_, round_)) return;
    const Offset from = first_unset(*state_.memory[id], frontier.index());
    const auto to = static_cast<Offset>(std::clamp<Wide>(linearizer_.system().least(Form(frontier)), 0, far));
    if (to <= from) continue;
    Runs runs;
    state_.memory[id]->contents.slice(runs, from, to, 0, round_.machine);
    mark_initialized(runs);
    edit(state_.memory.place(id)).contents.replace(std::move(runs), round_.machine);
  }
}

}  // namespace stratify::values
