#include "certify/paths.h"

#include <algorithm>

namespace stratify::certify {
namespace {

/// Whether a clause only bounds one scalar.
bool is_bound(const ir::Clause& clause) {
  return clause.size() == 1 && std::ranges::all_of(clause[0], [](const ir::Fact& fact) {
           return fact.table == ir::none && ir::variables_of(fact.condition).size() == 1;
         });
}

}  // namespace

Paths::Paths(const ir::NumericProgram& program, Formula& formula)
    : program_(program),
      formula_(formula),
      encoder_(formula, [this](Tables::Version version, const Value& index,
                               const Guard& guard) { return tables_.read(version, index, guard); }),
      tables_(formula, encoder_),
      lemmas_(program, formula, encoder_, tables_),
      scope_([this](VarId variable) { return get(variable); }),
      steps_{{Formula::origin, {}, {}}} {}

void Paths::continue_after(const std::vector<std::pair<StepId, bool>>& steps_and_forks) {
  if (steps_and_forks.size() == 1 && !steps_and_forks[0].second) {
    current_ = steps_and_forks[0].first;
    return;
  }
  Step next{};
  std::vector<PlaceId> edges;
  for (const auto& [step, forks] : steps_and_forks) {
    edges.push_back(forks ? formula_.add_place({steps_[step].place}) : steps_[step].place);
    next.before.emplace_back(step, edges.back());
  }
  next.place = edges.size() == 1 ? edges[0] : formula_.add_place(edges);
  current_ = static_cast<StepId>(steps_.size());
  steps_.push_back(std::move(next));
}

Value Paths::unknown(VarId variable) {
  const ir::Variable& declared = program_.variables[variable];
  if (!declared.is_table) return encoder_.unknown(declared.name, declared.type);
  return {.term = formula_.number(0), .version = tables_.unknown(declared)};
}

Value Paths::merged(const Step& step, VarId variable) {
  if (step.before.empty()) return unknown(variable);
  Value result = steps_[step.before[0].first].values.at(variable);
  bool differs = false;
  for (const auto& [earlier, edge] : step.before) {
    const Value& value = steps_[earlier].values.at(variable);
    differs = differs || value.version != result.version || !z3::eq(value.term, result.term);
    result.range = hull(result.range, value.range);
  }
  if (!differs) return result;
  if (result.version != ir::none) {
    std::vector<std::pair<PlaceId, Tables::Version>> versions;
    versions.reserve(step.before.size());
    for (const auto& [earlier, edge] : step.before) {
      versions.emplace_back(edge, steps_[earlier].values.at(variable).version);
    }
    result.version = tables_.merge(versions);
    return result;
  }
  const z3::expr name = formula_.fresh(program_.variables[variable].name, result.term.get_sort());
  z3::expr_vector choices(formula_.context());
  for (const auto& [earlier, edge] : step.before) {
    choices.push_back(
        z3::implies(formula_.places()[edge].is_passed, name == steps_[earlier].values.at(variable).term));
  }
  formula_.define({name}, all_of(choices), false, step.place);
  formula_.define({name}, formula_.within(name, result.range), false, step.place);
  return {name, result.range};
}

Value Paths::get(VarId variable) {
  for (std::vector<StepId> pending{current_}; !pending.empty();) {
    const StepId id = pending.back();
    Step& step = steps_[id];
    if (step.values.contains(variable)) {
      pending.pop_back();
      continue;
    }
    for (const auto& [earlier, edge] : step.before) {
      if (!steps_[earlier].values.contains(variable)) pending.push_back(earlier);
    }
    if (pending.back() == id) step.values.emplace(variable, merged(step, variable));
  }
  return steps_[current_].values.at(variable);
}

Range Paths::elements(VarId table) { return Range::of(program_.variables[table].type); }

void Paths::narrow(VarId variable, const Range& narrower) {
  Value value = get(variable);
  if (value.range == narrower) return;
  value.range = narrower;
  // The solver cannot always find this bound, as it knows less about floats and products.
  formula_.add(place(), formula_.within(value.term, narrower));
  set(variable, value);
}

Value Paths::encode(const ir::Expr& expr) {
  Value value = encoder_.encode(expr, scope_, encoder_.at(place()));
  // Evaluating over ranges alone narrows the arms of each choice, which the encoder does not.
  const Range narrower = intersection(value.range, evaluate(expr, *this));
  if (narrower != value.range && !value.term.is_bool())
    formula_.add(place(), formula_.within(value.term, narrower));
  value.range = narrower;
  return value;
}

Value Paths::value_for(VarId target, const ir::Expr& expr) {
  return encoder_.stored(encode(expr), program_.variables[target].type, encoder_.at(place()));
}

void Paths::write(const ir::Write& statement) {
  const Value index = encoder_.stored(encode(statement.index), ir::Type::unbounded(), encoder_.at(place()));
  lemmas_.note_write(statement.table, index.term);
  Value table = get(statement.table);
  table.version = tables_.write(table.version, index, value_for(statement.table, statement.value));
  set(statement.table, table);
}

void Paths::reset(const ir::Reset& statement) {
  Value table = get(statement.table);
  table.version =
      tables_.reset(table.version, statement, program_.variables[statement.table],
                    statement.value ? snapshot(*statement.value, scope_) : Tables::Snapshot(), place());
  set(statement.table, table);
}

bool Paths::assume(const ir::Expr& condition) {
  const Value value = encode(condition);
  formula_.add(place(), Encoder::truth(value));
  return value.range.may_be_true() && certify::assume(condition, true, *this);
}

bool Paths::assume(const ir::Clause& clause) {
  z3::expr_vector cases(formula_.context());
  for (const ir::Case& facts : clause) {
    z3::expr_vector parts(formula_.context());
    Guard guard = encoder_.at(place());
    std::map<VarId, std::vector<Tables::Known>> by_table;
    for (const ir::Fact& fact : facts) {
      if (fact.table == ir::none) {
        if (clause.size() > 1) {
          parts.push_back(Encoder::truth(encode(fact.condition)));
        } else if (!assume(fact.condition)) {
          return false;
        }
        continue;
      }
      std::optional<Range> allowed;
      if (clause.size() == 1) {
        allowed = allowed_elements(fact, program_.variables[fact.table].type, *this);
      } else if (guard.condition.is_true()) {
        guard.condition = formula_.fresh("case", formula_.context().bool_sort());
        parts.push_back(guard.condition);
      }
      by_table[fact.table].push_back({&fact, snapshot(fact.condition, scope_), allowed});
    }
    for (auto& [id, known] : by_table) {
      Value table = get(id);
      table.version = tables_.constrain(table.version, std::move(known), guard);
      set(id, table);
    }
    cases.push_back(all_of(parts));
  }
  formula_.add(place(), one_of(cases));
  return clause.size() == 1 || certify::assume(clause, *this);
}

bool Paths::assume(const ir::Invariant& invariant) {
  // Bounds come first, since they simplify the encoding of the rest.
  for (const bool bounds : {true, false}) {
    for (const ir::Clause& clause : invariant) {
      if (is_bound(clause) == bounds && !assume(clause)) return false;
    }
  }
  return true;
}

Goal Paths::goal(const ir::Expr& condition) {
  const Value value = encode(condition);
  const z3::expr claim = Encoder::truth(value);
  return {claim, !value.range.may_be_false() || formula_.is_given(claim)};
}

Goal Paths::goal(const ir::Fact& fact) {
  if (fact.table == ir::none) return goal(fact.condition);
  if (tables_.is_given(get(fact.table).version, fact)) return {formula_.context().bool_val(true), true};
  const std::uint64_t length = program_.variables[fact.table].length;
  Value index{formula_.number(fact.index.value_or(0)), Range::of(Interval::point(fact.index.value_or(0)))};
  if (!fact.index) {
    index = {formula_.fresh("index", formula_.context().int_sort()),
             Range::of(length == 0 ? Interval::all() : Interval{0, length - 1})};
    formula_.define({index.term}, formula_.within(index.term, index.range));
  }
  const Guard guard = encoder_.at(place());
  const Element element = tables_.read(get(fact.table).version, index, guard);
  encoder_.require(guard.also(element.exists), formula_.within(element.value.term, element.value.range));
  const Value holds = encode_at(encoder_, fact, element, scope_, guard);
  return {z3::implies(element.exists, Encoder::truth(holds)),
          element.value.range.is_empty() || !holds.range.may_be_false()};
}

Goal Paths::goal(const ir::Clause& clause) {
  z3::expr_vector cases(formula_.context());
  bool is_evident = false;
  for (const ir::Case& facts : clause) {
    z3::expr_vector parts(formula_.context());
    bool are_evident = true;
    for (const ir::Fact& fact : facts) {
      const Goal part = goal(fact);
      parts.push_back(part.claim);
      are_evident = are_evident && part.is_evident;
    }
    cases.push_back(all_of(parts));
    is_evident = is_evident || are_evident;
  }
  const z3::expr claim = one_of(cases);
  return {claim, is_evident || formula_.is_given(claim)};
}

}  // namespace stratify::certify
