#include "values/relate/relator.h"

#include "ir/flow.h"
#include "values/relate/spans.h"

namespace stratify::values {

void forget_slot(Facts& facts, Slot slot, const Spans& spans, Machine& machine) {
  facts.forget(facts.terms([&](Term term) { return term.belongs_to(slot); }), spans, machine);
}

void forget_objects(Facts& facts, const State& state, const std::function<bool(Term)>& is_exempt,
                    std::span<const WriteLog::Bytes> written, const Spans& spans, Machine& machine) {
  const auto has_changed = [&](Term term) {
    if (term.is_pointee()) {
      return std::ranges::any_of(written, [&](const WriteLog::Bytes& bytes) {
        return state.slots[term.index()].offsets_in(bytes.object) != nullptr;
      });
    }
    return term.is_in_memory() && !is_exempt(term) && !written_in(written, term.object()).empty();
  };
  for (const Term term : facts.terms(has_changed)) facts.forget(term, Span(), spans, machine);
}

/// Whether the statement only computes with single values, of which no fact speaks.
bool Relator::is_concrete() const {
  return std::ranges::all_of(instruction_.reads, [&](Slot slot) {
    const Value& value = state_.slots[slot];
    if (!value.is_address())
      return value.is_exact() && !state_.facts.mentions(Term::slot(slot, Part::number));
    return value.is_exact() && !state_.facts.mentions(Term::slot(slot, Part::offset)) &&
           span_of(value, Part::extent, state_, round_).is_point();
  });
}

bool Relator::survey() {
  if (is_concrete()) return true;
  if (!linearizer_.tighten(instruction_)) return false;
  linearizer_.number(operand(0));
  return true;
}

void Relator::keep_assumed() {
  for (const Fact& fact : state_.facts.list()) {
    if (!fact.is_disequality) continue;
    for (const Form& side : {fact.form, -fact.form}) {
      if (linearizer_.system().implies(side)) linearizer_.assume({side - 1});
    }
  }
  linearizer_.commit(state_.facts);
  linearizer_.forget_scratch(state_.facts, linearizer_.spans());
  state_.tight_slots = 0;
}

void Relator::assume() {
  if (is_concrete()) return;
  const auto is_exact = [&](Slot slot) { return state_.slots[slot].is_exact(); };
  linearizer_.keeps_variables =
      round_.widened_loops > 0 && !std::ranges::all_of(instruction_.reads, is_exact);
  linearizer_.assume(operand(0), true);
  assume_more_text();
  keep_assumed();
}

bool Relator::define(const Linearizer::Parts& parts, const std::function<Term(Part)>& name,
                     const std::function<bool()>& execute) {
  linearizer_.commit(state_.facts);
  if (!execute()) return false;
  for (const auto& [part, form] : parts) {
    if (form.size() != 0) state_.facts.add({Form(name(part)) - form, true});
  }
  linearizer_.forget_scratch(state_.facts, linearizer_.spans());
  return true;
}

bool Relator::assign(Linearizer::Parts parts, const std::function<bool()>& execute) {
  const Slot slot = instruction_.target.id;
  const auto is_target = [&](const Form::Entry& one) { return one.term.belongs_to(slot); };
  for (auto& [part, form] : parts) {
    if (std::ranges::none_of(form.entries(), is_target)) continue;
    const Form holder(linearizer_.scratch(Span::of(linearizer_.box_range(form))));
    linearizer_.assume({holder - form, true});
    form = holder;
  }
  state_.tight_slots &= ~(std::uint64_t{1} << slot % 64);
  return define(
      parts, [&](Part part) { return Term::slot(slot, part); },
      [&] {
        forget_slot(state_.facts, slot, linearizer_.spans(), round_.machine);
        return execute();
      });
}

Stretch Relator::stretch(std::size_t pointer, const Ints& lengths, std::optional<Form> length) {
  std::optional<Linearizer::Place> place = linearizer_.pointer(operand(pointer));
  return {evaluator_.value(operand(pointer)), std::move(place), lengths, std::move(length)};
}

Stretch Relator::stretch(std::size_t pointer, std::size_t length) {
  std::optional<Form> form = linearizer_.number(operand(length));
  return stretch(pointer, evaluator_.number(operand(length)), std::move(form));
}

Wide Relator::end_of(const Stretch& stretch) const {
  const std::optional<Form> end = stretch.end();
  return !end || stretch.lengths.is_point() ? Ints::infinity : -linearizer_.system().least(-*end);
}

std::optional<Term> Relator::cell_at(const Value& pointer, ir::Type type, unsigned bytes, Part part) const {
  const bool is_plain = type.is_pointer() || (type.is_integer() && type.bits == 8 * bytes && bytes <= 8);
  if (!round_.plan.relates_cells || !is_plain || !pointer.is_exact() ||
      !is_private(pointer.object(), state_, round_) ||
      !Term::can_name(pointer.object(), pointer.ints().low()) ||
      pointer.ints().low() + bytes > state_.memory[pointer.object()]->size.high())
    return std::nullopt;
  return Term::cell(pointer.object(), pointer.ints().low(), bytes, type.is_signed, part);
}

void Relator::forget_cells(const Stretch& written, Wide end, bool may_unset) {
  const auto is_hit = [&](Term term) {
    if (term.is_pointee()) {
      const Value& pointer = state_.slots[term.index()];
      bool may_meet = written.pointer.has(Value::unknown);
      pointer.for_each_target(
          [&](ObjectId id, const Ints&) { may_meet |= written.pointer.offsets_in(id) != nullptr; });
      return may_meet;
    }
    if (!term.is_in_memory() || (term.part() == Part::frontier && !may_unset)) return false;
    if (written.pointer.has(Value::unknown)) return true;
    const Ints* offsets = written.pointer.offsets_in(term.object());
    if (offsets == nullptr || term.index() >= end) return false;
    const Wide last = term.part() == Part::frontier ? Ints::infinity : term.index() + term.bytes() - 1;
    return !offsets->clipped(term.index() - written.lengths.high() + 1, last).is_empty();
  };
  state_.facts.forget(state_.facts.terms(is_hit), linearizer_.spans(), round_.machine);
}

bool Relator::check(const ir::Check& check, const std::function<bool()>& execute) {
  if (is_concrete() || !evaluator_.number(operand(0)).contains(0)) return execute();
  linearizer_.number(operand(0));
  const bool may_fail = evaluator_.number(operand(0)).contains(0);
  if (!execute()) return false;
  if (may_fail && check.stops) Relator(evaluator_, instruction_).assume();
  return true;
}

bool Relator::check(const ir::CheckAccess& access, const std::function<bool()>& execute) {
  if (access.initialized == ir::none && is_concrete()) return execute();
  const Stretch bytes = stretch(0, 1);
  if (access.initialized != ir::none)
    round_.hints.is_initialized = frontiers_.is_initialized(bytes, end_of(bytes));
  const std::optional<Form> end = bytes.end();
  if (!bytes.place || !end) return execute();
  const System system = linearizer_.system();
  round_.hints.is_within = system.implies(bytes.place->offset) && system.implies(bytes.place->extent - *end);
  const bool learns = !round_.hints.is_within && !bytes.pointer.has(Value::null) && access.bounds != ir::none;
  if (!execute()) return false;
  if (!learns) return true;
  linearizer_.assume({bytes.place->extent - *end});
  keep_assumed();
  return true;
}

/// Whether a load through a variable gives the same integer until something is written.
bool Relator::has_steady_pointee(const Stretch& read, ir::Type type) {
  bool is_steady = round_.plan.relates_cells && !round_.subject.library.has_threads() &&
                   operand(0).op == ir::Op::variable && is_measurable(read.pointer) && type.is_integer() &&
                   type.bits <= 64 && type.bits == 8 * read.lengths.low();
  read.pointer.for_each_target(
      [&](ObjectId id, const Ints&) { is_steady = is_steady && is_undisturbed(id, round_); });
  return is_steady && frontiers_.is_initialized(read, Ints::infinity);
}

/// A byte that is not zero is not the last of an object that ends in zero.
void Relator::assume_more_text() {
  for (const Term byte :
       state_.facts.terms([](Term term) { return term.is_pointee() && term.bytes() == 1; })) {
    const auto is_nonzero_copy = [&](Slot slot) {
      const Value& value = state_.slots[slot];
      return value.is_integer() && !value.has(Value::unset) && !value.ints().contains(0) &&
             linearizer_.system().implies({Form(Term::slot(slot, Part::number)) - Form(byte), true});
    };
    const Value& pointer = state_.slots[byte.index()];
    bool has_end = is_measurable(pointer) && !pointer.has(Value::null) &&
                   std::ranges::any_of(instruction_.reads, is_nonzero_copy);
    pointer.for_each_target([&](ObjectId id, const Ints& offsets) {
      const Object* object =
          has_end && round_.names[id].is_live_object() ? evaluator_.store().inspect(state_, id) : nullptr;
      has_end = object != nullptr && offsets.low() >= 0 && object->ends_in_zero(round_.machine);
    });
    const Form room =
        Form(Term::slot(byte.index(), Part::extent)) - Form(Term::slot(byte.index(), Part::offset));
    if (has_end && linearizer_.system().implies(room - 1)) linearizer_.assume({room - 2});
  }
}

bool Relator::load(const ir::Load& load, const std::function<bool()>& execute) {
  const Stretch bytes = stretch(0, Ints::point(load.bytes), Form(load.bytes));
  const ObjectId id = bytes.pointer.object();
  if (id != ir::none && !state_.facts.empty()) {
    frontiers_.settle(id);
    round_.hints.is_initialized = bytes.place && frontiers_.is_initialized(bytes, Ints::infinity);
  }
  const ir::Type type = instruction_.target.type;
  const auto name = [&](Part part) { return *cell_at(bytes.pointer, type, load.bytes, part); };
  if (load.is_volatile) return assign({}, execute);
  if (!cell_at(bytes.pointer, type, load.bytes, Part::number)) {
    if (!has_steady_pointee(bytes, type)) return assign({}, execute);
    return assign({{Part::number, Form(Term::pointee(operand(0).id, load.bytes, type.is_signed))}}, execute);
  }
  const Value cell = state_.memory[id]->contents.read(bytes.pointer.ints(), load.bytes, round_.machine);
  // The sign of a cell is only known from its type.
  return assign(linearizer_.parts_of(cell.is_integer() && type.is_integer() && !cell.has(Value::unset)
                                         ? Value::of(wrap(cell.ints(), type))
                                         : cell,
                                     type, name),
                execute);
}

bool Relator::measure(const std::function<bool()>& execute) {
  const Stretch start = stretch(0, Ints::range(0, Ints::infinity), std::nullopt);
  const Form length(linearizer_.scratch({0, far * Wide{4}}));
  const bool has_limit = instruction_.operands[1] != nullptr;
  if (const std::optional<Form> limit = has_limit ? linearizer_.number(operand(1)) : std::nullopt;
      limit && linearizer_.system().implies(*limit))
    linearizer_.assume({*limit - length});
  if (start.place && !start.pointer.has(Value::null) && !has_limit &&
      std::get<ir::MeasureString>(*instruction_.statement).bounds != ir::none)
    linearizer_.assume({start.place->extent - start.place->offset - length - 1});
  return assign({{Part::number, length}}, execute);
}

bool Relator::write(Stretch written, const ir::Store* store, bool may_unset,
                    const std::function<bool()>& execute) {
  const Wide end = round_.hints.write_end = end_of(written);
  const Linearizer::Parts parts = store != nullptr ? linearizer_.parts_of(operand(1)) : Linearizer::Parts();
  const bool may_be_repeated = round_.widened_loops > 0;
  std::optional<Fact> frontier;
  if (!may_unset && (may_be_repeated || !written.pointer.is_exact() || !written.lengths.is_point()) &&
      frontiers_.may_advance(written)) {
    linearizer_.keeps_variables = may_be_repeated;
    written.place = linearizer_.pointer(operand(0));
    frontier = frontiers_.after_writing(written);
  }
  const auto cell = [&](Part part) { return cell_at(written.pointer, store->type, store->bytes, part); };
  const bool is_named = store != nullptr && !store->is_volatile && cell(Part::number);
  return define(
      is_named ? parts : Linearizer::Parts(), [&](Part part) { return *cell(part); },
      [&] {
        forget_cells(written, end, may_unset);
        if (frontier) state_.facts.add(*frontier);
        return execute();
      });
}

bool Relator::copy(const ir::Copy& copy, const std::function<bool()>& execute) {
  Stretch read = stretch(1, 2);
  Stretch written = stretch(0, read.lengths, read.length);
  if (copy.is_clipped) {
    written.lengths = Ints::range(0, read.lengths.high());
    written.length = std::nullopt;
    return write(std::move(written), nullptr, true, execute);
  }
  if (read.pointer.object() != ir::none) frontiers_.settle(read.pointer.object());
  round_.hints.read_end = end_of(read);
  round_.hints.is_initialized = frontiers_.is_initialized(read, round_.hints.read_end);
  return write(std::move(written), nullptr, !round_.hints.is_initialized, execute);
}

/// For a statement that makes, ends or forgets whole objects.
bool Relator::change_objects(const std::function<bool()>& execute) {
  const std::uint32_t outer = round_.writes.open();
  const State before{state_.facts.empty() ? std::vector<Value>() : state_.slots};
  const bool goes_on = execute();
  forget_objects(
      state_.facts, before, [](Term) { return false; }, round_.writes.close(outer), linearizer_.spans(),
      round_.machine);
  return goes_on;
}

bool Relator::run(const std::function<bool()>& execute) {
  if (!linearizer_.tighten(instruction_)) return false;
  const auto target_alone = [&] { return assign({}, execute); };
  const bool goes_on = std::visit(
      ir::Overloaded{
          [&](const ir::Assign&) {
            if (is_concrete() && !instruction_.target.type.is_pointer()) return target_alone();
            const Linearizer::Parts parts = linearizer_.parts_of(operand(0));
            return is_narrow_enough(instruction_.target.type) ? assign(parts, execute) : target_alone();
          },
          [&](const ir::Assume&) {
            if (!Relator(evaluator_, instruction_).survey() || !execute()) return false;
            return assume(), true;
          },
          [&](const ir::Check& checked) { return check(checked, execute); },
          [&](const ir::CheckAccess& access) { return check(access, execute); },
          [&](const ir::Declare&) { return target_alone(); },
          [&](const ir::Load& loaded) { return load(loaded, execute); },
          [&](const ir::MeasureString&) { return measure(execute); },
          [&](const ir::Store& store) {
            return write(stretch(0, Ints::point(store.bytes), Form(store.bytes)), &store, false, execute);
          },
          [&](const ir::Fill&) { return write(stretch(0, 2), nullptr, false, execute); },
          [&](const ir::Copy& copied) { return copy(copied, execute); },
          [&](const ir::Allocate& allocate) {
            if (allocate.target == ir::none) return change_objects(execute);
            const std::optional<Form> size = linearizer_.number(operand(0));
            return assign(size ? Linearizer::Parts{{Part::extent, *size}} : Linearizer::Parts(),
                          [&] { return change_objects(execute); });
          },
          [&](const ir::CheckInitialized&) { return execute(); },
          [&](const ir::CheckRace&) { return execute(); },
          [&](const ir::Resume&) { return state_.facts = {}, execute(); },
          [&](const auto&) { return change_objects(execute); }},
      *instruction_.statement);
  round_.hints = {};
  return goes_on;
}

}  // namespace stratify::values
