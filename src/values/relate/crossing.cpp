#include "values/relate/crossing.h"

#include "values/relate/relator.h"
#include "values/relate/spans.h"

namespace stratify::values {
namespace {

using Home = Term::Home;
/// While the facts of a callee are worked out, its parameters are named as arguments past those of the
/// caller.
constexpr std::size_t parameter_base = 1 << 20;
constexpr std::array value_parts{Part::number, Part::offset, Part::extent};

/// Drops the facts that no chain of facts connects with one of the terms.
void keep_connected(Facts& facts, const Terms& terms) {
  std::uint64_t marks = 0;
  for (const Term term : terms) marks |= term.mark();
  for (std::uint64_t seen = 0; std::exchange(seen, marks) != marks;) {
    for (const Fact& fact : facts.list()) marks |= (fact.form.marks() & marks) != 0 ? fact.form.marks() : 0;
  }
  facts.remove_if([&](const Fact& fact) { return (fact.form.marks() & marks) == 0; });
}

}  // namespace

Crossing::Crossing(const Evaluator& evaluator, const Instruction& instruction)
    : round_(evaluator.round()),
      instruction_(instruction),
      before_(evaluator.state()),
      linearizer_(evaluator.on(before_)) {
  evaluator.state().facts = {};
  outer_accesses_ = round_.accesses.open();
  outer_writes_ = round_.writes.open();
}

void Crossing::survey(const std::function<bool(std::size_t)>& fits) {
  for (std::size_t index = 0; index + 1 < instruction_.operands.size(); ++index) {
    arguments_.push_back(fits(index) ? linearizer_.parts_of(*instruction_.operands[1 + index])
                                     : Linearizer::Parts());
  }
  linearizer_.commit(before_.facts);
}

Facts Crossing::enter(const Code& callee, const std::function<bool(ObjectId)>& is_passed) {
  Terms kept =
      before_.facts.terms([&](Term term) { return term.is_in_memory() && is_passed(term.object()); });
  for (const Term cell : kept) {
    passed_.emplace_back(cell, linearizer_.scratch(linearizer_.spans()(cell)));
    round_.accesses.note(cell.object());
  }
  Facts facts = before_.facts;
  std::vector<std::pair<Term, Span>> spans;
  for (std::size_t index = 0; index < arguments_.size(); ++index) {
    for (const auto& [part, form] : arguments_[index]) {
      if (form.size() == 0) continue;
      kept.push_back(Term::argument(parameter_base + index, part));
      spans.emplace_back(kept.back(), Span::of(linearizer_.box_range(form)));
      facts.add({Form(kept.back()) - form, true});
    }
  }
  if (kept.size() < 2 && passed_.empty()) return {};
  keep_connected(facts, kept);
  const Spans all_spans = [&](Term term) {
    const auto found = std::ranges::find(spans, term, &std::pair<Term, Span>::first);
    return found != spans.end() ? found->second : linearizer_.spans()(term);
  };
  facts.forget(facts.terms([&](Term term) { return std::ranges::count(kept, term) == 0; }), all_spans,
               round_.machine);
  facts.substitute([&](Term term) -> std::optional<Form> {
    if (term.home() != Home::argument) return std::nullopt;
    return Form(
        Term::slot(callee.variables[callee.parameters[term.index() - parameter_base]].id, term.part()));
  });
  for (const auto& [cell, old] : passed_)
    facts.add({Form(cell) - Form(cell.old()), cell.part() != Part::frontier});
  return facts;
}

std::vector<ObjectId> Crossing::finish() {
  written_ = round_.writes.close(outer_writes_);
  std::vector<ObjectId> accessed = round_.accesses.listed();
  round_.accesses.close(outer_accesses_);
  return accessed;
}

void Crossing::resume(State& after, Facts exit, const Value* result) {
  Facts facts = before_.facts;
  const auto old_of = [&](Term cell) {
    const auto found = std::ranges::find(passed_, cell, &std::pair<Term, Term>::first);
    return found == passed_.end() ? std::nullopt : std::optional(found->second);
  };
  const auto argument = [&](Term term) -> const Form* {
    if (term.index() >= arguments_.size()) return nullptr;
    const Linearizer::Parts& parts = arguments_[term.index()];
    const auto found = std::ranges::find(parts, term.part(), &Linearizer::Parts::value_type::first);
    return found == parts.end() ? nullptr : &found->second;
  };
  // The cells of the callee's facts are new, and all else is as it was before.
  const Spans spans = [&](Term term) {
    return term.is_in_memory() ? span_of(term, after, round_) : linearizer_.spans()(term);
  };
  forget_objects(
      facts, before_, [&](Term cell) { return old_of(cell).has_value(); }, written_, spans, round_.machine);
  const auto is_unchanged = [&](Term cell) {
    return written_in(written_, cell.object()).empty() || exit.has({Form(cell) - Form(cell.old()), true});
  };
  Terms unchanged;
  for (const auto& [cell, old] : passed_) {
    if (is_unchanged(cell)) unchanged.push_back(cell);
  }
  const auto former = [&](Term cell) {
    return std::ranges::count(unchanged, cell) != 0 ? std::optional(cell) : old_of(cell);
  };
  if (unchanged.size() != passed_.size()) {
    facts.substitute([&](Term term) {
      return former(term).value_or(term) != term ? std::optional(Form(*former(term))) : std::nullopt;
    });
  }

  const auto is_lost = [&](Term term) {
    if (term.home() == Home::cell)
      return term.is_old() ? !former(term.present()) : !after.memory[term.object()];
    return term.home() == Home::slot ? result == nullptr : argument(term) == nullptr;
  };
  const Spans unbounded = [](Term) { return Span(); };
  exit.forget(exit.terms(is_lost), unbounded, round_.machine);
  boost::container::small_vector<std::pair<Term, Term>, 2> results;
  for (const Term term : exit.terms([](Term one) { return one.home() == Home::slot; }))
    results.emplace_back(linearizer_.scratch(span_of(*result, term.part(), after, round_)),
                         Term::slot(instruction_.target.id, term.part()));
  exit.substitute([&](Term term) -> std::optional<Form> {
    if (term.home() == Home::argument) return *argument(term);
    if (term.home() == Home::cell)
      return term.is_old() ? std::optional(Form(*former(term.present()))) : std::nullopt;
    return Form(
        std::ranges::find(results, term.part(), [](const auto& pair) { return pair.second.part(); })->first);
  });
  for (const Fact& fact : exit.list()) {
    if (is_worth_keeping(fact, spans)) facts.add(fact);
  }
  round_.machine.steps += 2 * exit.list().size();
  if (instruction_.variable != ir::none) forget_slot(facts, instruction_.target.id, spans, round_.machine);
  for (const auto& [held, target] : results) facts.add({Form(held) - Form(target), true});
  linearizer_.forget_scratch(facts, [&](Term term) {
    const auto found = std::ranges::find(results, term, &std::pair<Term, Term>::second);
    return spans(found == results.end() ? term : found->first);
  });
  after.facts = std::move(facts);
  after.tight_slots = 0;
}

void remember_entry(State& entry, const Code& code, Round& round) {
  for (std::size_t index = 0; index < code.parameters.size(); ++index) {
    const Node& parameter = code.variables[code.parameters[index]];
    const Value& value = entry.slots[parameter.id];
    if (code.is_constant[index]) continue;
    for (const Term::Part part : value_parts) {
      const Span span = span_of(value, part, entry, round);
      if (parameter.type.is_pointer() != (part == Part::number) && !span.is_point() &&
          span.low != -Span::beyond) {
        entry.facts.add({Form(Term::slot(parameter.id, part)) - Form(Term::argument(index, part)), true});
        round.at_entry.emplace_back(Term::argument(index, part), span);
      }
    }
  }
  for (const Term old : entry.facts.terms(std::mem_fn(&Term::is_old)))
    round.at_entry.emplace_back(old, span_of(old.present(), entry, round));
}

void export_facts(const Evaluator& evaluator, const Code& code) {
  State& exit = evaluator.state();
  Round& round = evaluator.round();
  if (exit.facts.empty()) return;
  Linearizer linearizer(evaluator);
  for (const Term frontier :
       exit.facts.terms([](Term term) { return term.part() == Part::frontier && !term.is_old(); }))
    Frontiers(evaluator, linearizer).settle(frontier.object());
  const auto exported = [&](Term term) -> std::optional<Term> {
    if (term.home() != Home::slot)
      return term.is_in_memory() && !exit.memory[term.object()] ? std::nullopt : std::optional(term);
    if (term.is_pointee()) return std::nullopt;
    if (code.result != ir::none && term.index() == code.variables[code.result].id)
      return Term::slot(0, term.part());
    for (std::size_t index = 0; index < code.parameters.size(); ++index) {
      if (code.is_constant[index] && term.index() == code.variables[code.parameters[index]].id)
        return Term::argument(index, term.part());
    }
    return std::nullopt;
  };
  exit.facts.forget(exit.facts.terms([&](Term term) { return !exported(term); }), linearizer.spans(),
                    round.machine);
  exit.facts.substitute([&](Term term) {
    return term.home() == Home::slot ? std::optional(Form(*exported(term))) : std::nullopt;
  });
}

}  // namespace stratify::values
