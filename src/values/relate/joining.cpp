#include "values/relate/joining.h"

#include "values/domain/arithmetic.h"
#include "values/relate/spans.h"

namespace stratify::values {
namespace {

constexpr std::size_t most_moved = 6;

/// The terms that have one value in each of two states, and not the same. Outside loops that only matters
/// for buffers and their lengths.
Terms moved_terms(const State& own, const State& other, const Uses& uses, Round& round, bool is_loop) {
  Terms moved;
  bool is_wanted = is_loop;
  for (Slot slot = 0; slot < uses.size() && moved.size() < most_moved; ++slot) {
    const Value& a = own.slots[slot];
    const Value& b = other.slots[slot];
    if (uses[slot].bytes == 0 || a == b || (!a.is_address() && (!a.is_exact() || !b.is_exact()))) continue;
    for (const Term::Part part : {Part::number, Part::offset, Part::extent}) {
      const Span first = span_of(a, part, own, round);
      const Span second = span_of(b, part, other, round);
      if (!first.is_point() || !second.is_point() || first.low == second.low || a.has(Value::null) ||
          b.has(Value::null))
        continue;
      moved.push_back(Term::slot(slot, part));
      is_wanted = is_wanted || part == Part::extent;
    }
  }
  return is_wanted ? moved : Terms();
}

}  // namespace

Facts live_facts(const State& state, const Uses& uses, Round& round) {
  Facts facts = state.facts;
  const Terms dead = facts.terms(
      [&](Term term) { return term.home() == Term::Home::slot && uses[term.index()].bytes == 0; });
  if (!dead.empty())
    facts.forget(dead, [&](Term term) { return span_of(term, state, round); }, round.machine);
  return facts;
}

void tighten_cells(State& state, Round& round) {
  const Spans spans = [&](Term term) { return span_of(term, state, round); };
  for (const Term term :
       state.facts.terms([](Term one) { return one.is_in_memory() && one.part() == Part::number; })) {
    const Object* object = state.memory[term.object()].get();
    const Value* cell =
        object == nullptr || object->is_many ? nullptr : object->contents.cell_at(term.index(), term.bytes());
    if (cell == nullptr || !cell->is_integer() || cell->has(Value::unset) || cell->is_exact()) continue;
    const Ints own = wrap(cell->ints(), term.type());
    const Ints allowed = System{state.facts.list(), {}, spans, round.machine}.range(Form(term));
    const Ints left = own.clipped(allowed.low(), allowed.high());
    if (left == own || left.is_empty()) continue;
    Value narrower = Value::of(left);
    narrower.blame(cell->origin());
    round.accesses.note(term.object());
    Object& changed = edit(state.memory.place(term.object()));
    changed.contents.write(term.index(), term.bytes(), narrower, round.machine);
    changed.is_forgotten = false;
  }
}

Hull join_facts(const State& own, const State& other, const Uses& uses, Round& round,
                const Widening* widening) {
  const Candidates candidates = widening == nullptr     ? Candidates::relaxed
                                : widening->takes_facts ? Candidates::both
                                                        : Candidates::own;
  const Terms moved =
      candidates == Candidates::own ? Terms() : moved_terms(own, other, uses, round, widening != nullptr);
  return hull_of({live_facts(own, uses, round), spans_in(own, round)},
                 {live_facts(other, uses, round), spans_in(other, round)}, moved, candidates, round.machine);
}

bool facts_hold_in(const State& own, const State& other, const Uses& uses, Round& round) {
  if (own.facts.empty()) return true;
  const Spans spans = spans_in(other, round);
  const System system{other.facts.list(), {}, spans, round.machine};
  const Facts claims = live_facts(own, uses, round);
  return std::ranges::all_of(claims.list(),
                             [&](const Fact& fact) { return other.facts.has(fact) || system.implies(fact); });
}

}  // namespace stratify::values
