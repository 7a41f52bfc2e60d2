#include "values/relate/spans.h"

#include "values/domain/arithmetic.h"

namespace stratify::values {
namespace {

constexpr Span any_size{0, Wide{1} << 64};

Span size_of(ObjectId id, const State& state, Round& round) {
  if (!round.names[id].is_live_object()) return any_size;
  if (const ir::Object& declared = *round.names[id].declared; round.names[id].is_fixed() && declared.size)
    return {*declared.size, *declared.size};
  if (const std::optional<Wide> size = round.subject.library.constant_size(round.names[id].source))
    return {*size, *size};
  round.accesses.note(id);
  // Another thread may have made further instances.
  const Object* object = round.subject.library.has_threads() ? nullptr : state.memory[id].get();
  return object == nullptr || object->size.high() > any_size.high ? any_size : Span::of(object->size);
}

Span span_of_cell(Term term, const State& state, Round& round) {
  const Object* object = state.memory[term.object()].get();
  if (term.part() == Part::frontier)
    return {object == nullptr || object->is_many ? term.index() : first_unset(*object, term.index())};
  if (object == nullptr || object->is_many) return {};
  const Value* whole = object->contents.cell_at(term.index(), term.bytes());
  const Value cell = whole != nullptr
                         ? *whole
                         : object->contents.read(Ints::point(term.index()), term.bytes(), round.machine);
  if (term.part() != Part::number)
    return cell == Value::of(Ints::point(0)) ? Span{0, 0} : span_of(cell, term.part(), state, round);
  const ir::Type type = term.type();
  return Span::of(cell.is_integer() && !cell.has(Value::unset) ? wrap(cell.ints(), type) : Ints::of(type));
}

}  // namespace

bool is_measurable(const Value& pointer) {
  return pointer.is_address() && !pointer.has(~unsigned{Value::null | Value::literal}) &&
         pointer.offsets_in(device) == nullptr;
}

Span span_of(const Value& value, Part part, const State& state, Round& round) {
  if (part == Part::number)
    return value.is_integer() && !value.has(Value::unset) ? Span::of(value.ints()) : Span();
  if (!is_measurable(value)) return {};
  Span span = value.has(Value::null) ? Span{0, 0} : Span{Span::beyond, -Span::beyond};
  value.for_each_target([&](ObjectId id, const Ints& offsets) {
    span = hull(span, part == Part::offset ? Span::of(offsets) : size_of(id, state, round));
  });
  return span;
}

Span span_of(Term term, const State& state, Round& round) {
  if (term.is_pointee()) return Span::of(Ints::of(term.type()));
  if (term.home() == Term::Home::slot) return span_of(state.slots[term.index()], term.part(), state, round);
  if (term.is_in_memory()) return span_of_cell(term, state, round);
  const auto found = std::ranges::find(round.at_entry, term, &std::pair<Term, Span>::first);
  return found == round.at_entry.end() ? Span() : found->second;
}

Spans spans_in(const State& state, Round& round) {
  return [&, cells = std::vector<std::pair<Term, Span>>()](Term term) mutable {
    if (!term.is_in_memory()) return span_of(term, state, round);
    const auto found = std::ranges::find(cells, term, &std::pair<Term, Span>::first);
    return found != cells.end() ? found->second
                                : cells.emplace_back(term, span_of(term, state, round)).second;
  };
}

Offset first_unset(const Object& object, Offset from) {
  for (Offset at = from; at < far;) {
    const Run& run = object.contents.run_at(at);
    if (may_be_unset(run)) return at;
    at = run.end;
  }
  return far;
}

}  // namespace stratify::values
