#include "analysis/relational/slice_problem.h"

#include <map>

namespace stratify::analysis {
namespace {

/// An operation that ran over its own budget is not monotone, so an ascent is not sure to end.
constexpr unsigned most_steps = 200;
constexpr unsigned steps_with_thresholds = 40;
constexpr std::size_t most_parts = 48;

}  // namespace

SliceProblem::SliceProblem(const Environment& environment, const strata::Slice& slice,
                           const fixpoint::Order& order, Observer observer)
    : environment_(environment),
      slice_(slice),
      order_(order),
      observer_(std::move(observer)),
      transfer_(environment.subject.program.variables, environment.precision, environment.budget) {}

const SliceProblem::Guidance& SliceProblem::guidance(ir::BlockId head) {
  const auto [place, is_new] = guidance_.try_emplace(head);
  Guidance& result = place->second;
  if (!is_new) return result;
  const Precision& precision = environment_.precision;
  if (environment_.known) result.known = environment_.known(slice_.origin[head], slice_.live[head]);
  if (!precision.has_thresholds && precision.axes == 0) return result;
  if (!hints_) hints_.emplace(environment_.subject, slice_, order_);
  if (precision.has_thresholds) result.thresholds = hints_->thresholds(head);
  if (precision.axes > 0)
    result.axes = hints_->axes(head, result.known ? result.known->box : Box(), precision.axes);
  return result;
}

void SliceProblem::execute(const ir::Instruction& instruction, Cases& cases) {
  const auto* check = std::get_if<ir::Check>(&instruction);
  if (check != nullptr && !check->stops) return;
  cases.empty_into(before_, environment_.precision.width);
  for (auto& [state, key, age] : before_) {
    after_.clear();
    if (const auto* assign = std::get_if<ir::Assign>(&instruction)) {
      transfer_.assign(*assign, std::move(state), after_);
    } else if (check == nullptr) {
      transfer_.assume(std::get<ir::Assume>(instruction).condition, std::move(state), after_);
    } else if (environment_.subject.kind(check->id) != CheckKind::overflow) {
      transfer_.assume(check->condition, std::move(state), after_);
    } else {
      if (environment_.precision.has_box) transfer_.assume_in_box(check->condition, true, state);
      after_.push_back(std::move(state));
    }
    for (State& next : after_) cases.add({std::move(next), key});
  }
}

Cases SliceProblem::transfer(ir::BlockId block, Cases before) {
  environment_.budget.spend(8);
  for (const ir::Instruction& instruction : slice_.code.blocks[block].statements)
    execute(instruction, before);
  return before;
}

Cases SliceProblem::receive(ir::BlockId source, ir::BlockId target, const Cases& after) {
  const VarSet& live = slice_.live[target];
  Cases result = bottom();
  if (source == strata::Code::entry && environment_.known) {
    result.add({environment_.known(slice_.origin[target], live)});
    return result;
  }
  // At a head, the lower strata may speak of variables whose assignments this slice has dropped.
  const bool is_unchanged =
      !order_.is_head(source) && slice_.code.blocks[source].statements.empty() && slice_.live[source] == live;
  if (order_.predecessors()[target].size() > 1)
    environment_.budget.spend(8 * after.weight() * after.cases().size());
  for (const Cases::Case& part : after.cases())
    result.add({is_unchanged ? part.state : project(part.state, live), part.key});
  return result;
}

void SliceProblem::partition(Cases::Case&& part, std::span<const Axis> axes, Cases& result) {
  if (axes.empty()) {
    environment_.budget.spend(40 + 8 * part.state.weight());
    return result.add(std::move(part));
  }
  const Axis& axis = axes.front();
  for (std::size_t side = 0; side < axis.size(); ++side) {
    Transfer::States states;
    transfer_.assume(axis[side], State(part.state), states);
    for (State& state : states)
      partition({std::move(state), part.key * axis.size() + side}, axes.subspan(1), result);
  }
}

Cases SliceProblem::gather(ir::BlockId head, const Cases& entering, const Cases& returning) {
  const Guidance& guide = guidance(head);
  Cases result = Cases::keyed();
  for (const Cases* side : {&entering, &returning}) {
    const std::uint64_t key = environment_.precision.peels && side == &entering ? 1 : 0;
    for (const Cases::Case& part : side->cases()) {
      State state = guide.known ? meet(part.state, *guide.known) : part.state;
      if (!state.is_bottom()) partition({std::move(state), key}, guide.axes, result);
    }
  }
  if (result.cases().size() > most_parts) throw Abandoned{};
  return result;
}

Cases SliceProblem::extrapolate(ir::BlockId head, unsigned step, const Cases& current, const Cases& next) {
  if (step > most_steps) throw Abandoned{};
  const Guidance& guide = guidance(head);
  const bool is_partitioned = environment_.precision.peels || !guide.axes.empty();
  return analysis::extrapolate(current, next, [&](const Cases::Case& old, const State& grown) {
    if ((is_partitioned ? old.age : step) < environment_.settings.delay) return grown;
    environment_.budget.spend((16 + guide.thresholds.size() / 4) * grown.weight());
    State widened = widen(old.state, grown);
    if (environment_.precision.has_box) widened.relations = keep_plain(widened.relations);
    if (step < steps_with_thresholds && !guide.thresholds.empty()) {
      domains::Relations kept = environment_.settings.top;
      for (const Constraint& threshold : guide.thresholds) {
        if (grown.relations.entails(threshold) && !widened.relations.entails(threshold)) kept.add(threshold);
      }
      widened.relations = meet(widened.relations, kept);
    }
    return guide.known ? meet(widened, *guide.known) : widened;
  });
}

void SliceProblem::observe(ir::BlockId head, bool is_descending, unsigned step, const Cases& value) {
  if (observer_) observer_(slice_.origin[head], is_descending, step, value);
}

domains::Relations SliceProblem::relate(const std::vector<Cases>& at_start, const VarSet& variables) {
  const auto [block, first] = slice_.checks.front();
  const std::vector<ir::Instruction>& statements = slice_.code.blocks[block].statements;
  Cases states = at_start[block];
  for (std::uint32_t index = 0; index < first; ++index) execute(statements[index], states);
  std::vector<ir::Expr> values;
  values.reserve(slice_.checks.size());
  for (const strata::Place& place : slice_.checks)
    values.push_back(std::get<ir::Check>(statements[place.index]).condition);
  domains::Relations result = environment_.settings.top.bottom();
  for (const Cases::Case& part : states.cases())
    result = join(result, transfer_.relate(variables, values, part.state));
  return result;
}

std::vector<Possibilities> SliceProblem::judge(const std::vector<Cases>& at_start) {
  std::map<strata::Place, std::size_t> goals;
  for (const strata::Place& place : slice_.checks) goals.emplace(place, goals.size());
  std::vector<Possibilities> result(goals.size(), Possibilities::none());
  strata::Place at{ir::none, 0};
  Cases states = bottom();
  for (const auto& [place, goal] : goals) {
    if (place.block != at.block) {
      at = {place.block, 0};
      states = at_start[place.block];
    }
    const std::vector<ir::Instruction>& statements = slice_.code.blocks[place.block].statements;
    for (; at.index < place.index; ++at.index) execute(statements[at.index], states);
    const ir::Expr& condition = std::get<ir::Check>(statements[place.index]).condition;
    const auto may_be = [&](bool truth) {
      return std::ranges::any_of(states.cases(), [&](const Cases::Case& part) {
        return transfer_.may_be(condition, truth, part.state);
      });
    };
    const bool may_fail = may_be(false);
    result[goal] = {may_fail ? may_be(true) : !states.is_bottom(), may_fail};
  }
  return result;
}

}  // namespace stratify::analysis
