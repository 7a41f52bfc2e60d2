#include "analysis/results/view.h"

#include "stratify/names.h"

namespace stratify::analysis {
namespace {

constexpr std::size_t most_iterates = 200;
/// Relations are joined over so many contexts; past that, only boxes are.
constexpr std::size_t most_related_instances = 64;

LinearExpr renamed(const LinearExpr& expr, const std::map<VarId, VarId>& names) {
  LinearExpr result(expr.constant());
  for (const auto& [variable, coefficient] : expr.terms()) result.add_term(names.at(variable), coefficient);
  return result;
}

bool implies(const std::vector<State>& a, const std::vector<State>& b) {
  return std::ranges::all_of(a, [&](const State& mine) {
    return std::ranges::any_of(b, [&](const State& theirs) { return leq(mine, theirs); });
  });
}

}  // namespace

LoopView::LoopView(const Subject& subject, std::vector<Instance> instances)
    : subject_(subject), instances_(std::move(instances)), variables_(instances_.size()) {
  std::vector<std::map<std::string_view, VarId>> by_text(instances_.size());
  for (std::size_t index = 0; index < instances_.size(); ++index) {
    for (const auto& [variable, text, source] : instances_[index].loop->observables) {
      const ir::Variable& about = subject.program.variables[variable];
      if (about.type.is_integer() && !about.is_table) by_text[index].emplace(text, variable);
    }
    // A pointer to an array is listed with its label, which is no number of the user's.
    for (const ir::Observable& observable : instances_[index].loop->observables) {
      if (subject.program.variables[observable.variable].is_table) by_text[index].erase(observable.text);
    }
  }
  for (const auto& [variable, text, source] : instances_.front().loop->observables) {
    if (!std::ranges::all_of(by_text, [&](const auto& names) { return names.contains(text); })) continue;
    ir::Type type = subject.program.variables[variable].type;
    for (std::size_t index = 0; index < instances_.size(); ++index) {
      variables_[index].push_back(by_text[index].extract(text).mapped());
      if (subject.program.variables[variables_[index].back()].type != type) type = ir::Type::unbounded();
    }
    terms_.push_back({text, type});
  }
}

State LoopView::rename(const State& state, std::size_t instance) const {
  if (state.is_bottom()) return {{}, Box::bottom()};
  State result;
  std::map<VarId, VarId> names;
  VarSet kept;
  for (VarId term = 0; term < terms_.size(); ++term) {
    const VarId variable = variables_[instance][term];
    result.box.set(term, terms_[term].type,
                   state.box.get(variable, subject_.program.variables[variable].type));
    const auto [first, is_new] = names.try_emplace(variable, term);
    if (!is_new) result.relations.add(Constraint::zero(LinearExpr::of(term) - LinearExpr::of(first->second)));
    insert(kept, variable);
  }
  const State shown = project({state.relations, {}, state.grid, state.equations}, kept);
  std::vector<Constraint> constraints = shown.relations.constraints();
  for (Constraint& constraint : constraints) constraint.expr = renamed(constraint.expr, names);
  result.relations.add_all(constraints);
  for (const auto& [expr, modulus] : shown.grid.congruences()) result.grid.add(renamed(expr, names), modulus);
  for (const Polynomial& rule : shown.equations.rules()) {
    Polynomial sum;
    for (const auto& [monomial, coefficient] : rule.terms()) {
      Monomial product;
      for (const VarId factor : monomial) product = product * Monomial(names.at(factor));
      sum.add_multiple(Polynomial(product), coefficient);
    }
    result.equations.add(std::move(sum));
  }
  return result;
}

const Knowledge::AtCutPoint& LoopView::found_at(const Knowledge& knowledge, std::size_t instance) const {
  static const Knowledge::AtCutPoint nothing;
  const auto& points = knowledge.cut_points[instances_[instance].procedure];
  const auto found = points.find(instances_[instance].loop->head);
  return found == points.end() ? nothing : found->second;
}

State LoopView::invariant(const Knowledge& knowledge) const {
  State all{{}, Box::bottom()};
  for (std::size_t index = 0; index < instances_.size(); ++index) {
    const auto [procedure, loop] = instances_[index];
    State state = rename({{}, knowledge.boxes[procedure].at_start[loop->head]}, index);
    for (const ProgramBoxes& earlier : knowledge.earlier_boxes)
      state = meet(state, rename({{}, earlier[procedure].at_start[loop->head]}, index));
    if (const auto found = knowledge.signals.heads.find({procedure, loop->head});
        found != knowledge.signals.heads.end())
      state = meet(state, rename({{}, found->second}, index));
    if (instances_.size() <= most_related_instances) {
      for (const Cases& cases : found_at(knowledge, index).invariants) {
        if (cases.cases().size() <= 1)
          state = meet(state, cases.is_bottom() ? State{{}, Box::bottom()} : rename(cases.hull(), index));
      }
    }
    if (instances_.size() > 1 && !state.is_bottom()) {
      // A variable that is constant in one context may be related to others in the next.
      state.box.scalars().for_each([&](VarId term, const Box::Scalar& scalar) {
        if (scalar.value.number().is_point())
          state.relations.add(Constraint::zero(LinearExpr::of(term) - scalar.value.number().value()));
      });
    }
    all = join(all, state);
  }
  return all;
}

std::vector<std::vector<State>> LoopView::disjunctions(const Knowledge& knowledge) const {
  std::vector<std::vector<State>> result;
  if (instances_.size() > 1) return result;
  for (const Cases& cases : found_at(knowledge, 0).invariants) {
    if (cases.cases().size() <= 1) continue;
    Cases distinct = Cases::loose(cases.cases().size());
    for (const Cases::Case& part : cases.cases()) {
      State state = rename(part.state, 0);
      state.relations = keep_plain(state.relations);
      distinct.add({std::move(state)});
    }
    std::vector<State> states;
    for (const Cases::Case& part : distinct.cases()) states.push_back(part.state);
    if (std::ranges::any_of(result, [&](const std::vector<State>& other) { return implies(other, states); }))
      continue;
    std::erase_if(result, [&](const std::vector<State>& other) { return implies(states, other); });
    result.push_back(std::move(states));
  }
  return result;
}

std::vector<Iterate> LoopView::trace(const Knowledge& knowledge) const {
  std::vector<Iterate> result;
  for (const TracedValue& traced : found_at(knowledge, 0).trace) {
    if (result.size() == most_iterates) break;
    const State state = traced.value.is_bottom() ? State{{}, Box::bottom()} : rename(traced.value.hull(), 0);
    Iterate& iterate = result.emplace_back(Iterate{std::string(name_of(traced.scheme)),
                                                   {},
                                                   traced.is_descending,
                                                   traced.step,
                                                   to_c(state, terms_),
                                                   linear_part(state, terms_)});
    for (VarId term = 0; term < terms_.size(); ++term) {
      if (contains(traced.stratum, variables_[0][term])) iterate.stratum.push_back(terms_[term].text);
    }
  }
  return result;
}

}  // namespace stratify::analysis
