#include "certify/lemmas.h"

#include <stdexcept>

namespace stratify::certify {
namespace {

/// An instance may read other indices, and those are instantiated once more.
constexpr unsigned last_generation = 1;
constexpr unsigned most_written_indices = 4;
constexpr std::size_t most_uses = 200;

void collect_triggers(const ir::Expr& term, VarSet& tables) {
  if (term.op() == ir::Op::read && (term.id() & ir::prefix_sum) == 0 && term[0].op() == ir::Op::variable &&
      term[0].id() == ir::every_index)
    insert(tables, term.id());
  for (const ir::Expr& operand : term.operands()) collect_triggers(operand, tables);
}

}  // namespace

Lemmas::Lemmas(const ir::NumericProgram& program, Formula& formula, Encoder& encoder, Tables& tables)
    : program_(program), formula_(formula), encoder_(encoder), tables_(tables) {
  encoder.on_read = [this](VarId table, const z3::expr& index) { note_index(table, index); };
}

void Lemmas::note_index(VarId table, const z3::expr& index) {
  if (universals_.empty() || generation_ > last_generation || uses_.size() == most_uses) return;
  const z3::expr plain = index.simplify();
  if (is_used_.emplace(table, plain.id()).second) uses_.push_back({table, plain, generation_});
}

void Lemmas::note_write(VarId table, const z3::expr& index) {
  note_index(table, index);
  writes_.push_back({table, index, 0});
}

z3::expr Lemmas::encode(const ir::Expr& lemma, const Scope& scope, PlaceId place, const z3::expr& index) {
  const Scope with_index = [&](VarId variable) {
    return variable == ir::every_index ? Value{index, Range::of(Interval::all())} : scope(variable);
  };
  encoder_.lemma_reader = [&](VarId id, const Value& at, const Scope& values, const Guard& guard) -> Value {
    const VarId table = id & ~ir::prefix_sum;
    const ir::Variable& about = program_.variables[table];
    // What a table was filled from is read as the program read it.
    auto reader = std::exchange(encoder_.lemma_reader, nullptr);
    Value result{formula_.number(0), Range::of(id == table ? about.type : ir::Type::unbounded())};
    result.term = id == table ? tables_.total_read(values(table).version, about.length, at.term, guard)
                              : tables_.prefix_sum(values(table).version, about.length, at.term, guard);
    if (id == table) note_index(table, at.term);
    encoder_.lemma_reader = std::move(reader);
    return result;
  };
  const z3::expr result = Encoder::truth(encoder_.encode(lemma, with_index, encoder_.at(place)));
  encoder_.lemma_reader = nullptr;
  return result;
}

void Lemmas::add_universal(const ir::Expr& lemma, const Scope& scope) {
  Universal universal{lemma, {}, {}, {}};
  for (const VarId variable : ir::variables_of(lemma)) {
    if (variable != ir::every_index)
      universal.values.emplace(variable & ~ir::prefix_sum, scope(variable & ~ir::prefix_sum));
  }
  collect_triggers(lemma, universal.triggers);
  universals_.push_back(std::move(universal));
  applied_uses_ = 0;
  // A finite number of instances is weaker than the lemma, so a model may not be an execution.
  formula_.note_approximation();
}

void Lemmas::assume(const ir::Expr& lemma, const Scope& scope, PlaceId place) {
  const VarSet variables = ir::variables_of(lemma);
  const bool is_universal = contains(variables, ir::every_index);
  const ir::Expr each = ir::Expr::variable(ir::every_index, ir::Type::unbounded());
  for (const VarId variable : variables) {
    if (variable != ir::every_index && (variable & ir::prefix_sum) == 0) continue;
    if (place != Formula::origin) throw std::logic_error("a contract has a lemma about a table");
    if (variable == ir::every_index || contains(summed_, variable)) continue;
    insert(summed_, variable);
    const VarId table = variable & ~ir::prefix_sum;
    const auto sum = [&](const ir::Expr& end) {
      return ir::Expr::read(variable, ir::Type::unbounded(), end);
    };
    add_universal(equal(sum(each + ir::Expr::constant(1)),
                        sum(each) + ir::Expr::read(table, program_.variables[table].type, each)),
                  scope);
  }
  if (is_universal) return add_universal(lemma, scope);
  formula_.add(place, encode(lemma, scope, place, formula_.number(0)));
}

z3::expr Lemmas::claim(const ir::Expr& lemma, const Scope& scope, PlaceId place) {
  const VarSet variables = ir::variables_of(lemma);
  if (!variables.empty() && variables.back() >= ir::prefix_sum) formula_.note_approximation();
  if (!arbitrary_) arbitrary_ = formula_.fresh("index", formula_.context().int_sort());
  VarSet tables;
  collect_triggers(lemma, tables);
  // At an index that was written, a polynomial in the index needs no reasoning about equal factors.
  z3::expr_vector parts(formula_.context());
  z3::expr_vector is_written(formula_.context());
  std::set<unsigned> seen;
  for (const Use& write : writes_) {
    if (!contains(tables, write.table) || parts.size() == most_written_indices ||
        !seen.insert(write.index.id()).second)
      continue;
    parts.push_back(encode(lemma, scope, place, write.index));
    is_written.push_back(*arbitrary_ == write.index);
  }
  is_written.push_back(encode(lemma, scope, place, *arbitrary_));
  parts.push_back(one_of(is_written));
  return all_of(parts);
}

void Lemmas::instantiate() {
  for (; applied_uses_ < uses_.size(); ++applied_uses_) {
    const Use use = uses_[applied_uses_];
    generation_ = use.generation + 1;
    for (Universal& universal : universals_) {
      if (!contains(universal.triggers, use.table) || !universal.applied.insert(use.index.id()).second)
        continue;
      const Scope scope = [&](VarId variable) { return universal.values.at(variable); };
      formula_.add(Formula::origin, encode(universal.lemma, scope, Formula::origin, use.index));
    }
  }
  generation_ = 0;
}

}  // namespace stratify::certify
