#include "analysis/results/loops.h"

#include "analysis/results/floats.h"
#include "analysis/results/lemmas.h"
#include "analysis/results/view.h"

namespace stratify::analysis {
namespace {

void describe(const LoopView& view, const Knowledge& knowledge, bool is_exact, LoopResult& loop) {
  State state = view.invariant(knowledge);
  if (!is_exact) state.relations = keep_plain(state.relations);
  const Invariant common = loop.invariant = to_c(state, view.terms());
  for (const std::vector<State>& cases : view.disjunctions(knowledge)) {
    std::string text = to_c(cases, view.terms(), common);
    if (!text.empty() && std::ranges::count(loop.invariant, text) == 0)
      loop.invariant.push_back(std::move(text));
  }
  loop.trace = view.trace(knowledge);
}

void compare(const LoopView& view, const Rivals& rivals, bool promises_no_weaker, bool keeps_invariant,
             LoopResult& loop) {
  const State classic = view.invariant(rivals.classic);
  State stratified = view.invariant(rivals.stratified);
  // A join or a meet that ran over its budget may have lost some of the classic result again.
  if (promises_no_weaker && !leq(stratified, classic)) stratified = meet(classic, stratified);
  const bool is_within = leq(stratified, classic);
  const bool is_around = leq(classic, stratified);
  loop.comparison = {to_c(classic, view.terms()),
                     is_within ? (is_around ? Relation::equal : Relation::stronger)
                               : (is_around ? Relation::weaker : Relation::incomparable)};
  if (!keeps_invariant) loop.invariant = to_c(stratified, view.terms());
  loop.trace = view.trace(rivals.classic);
  for (Iterate& iterate : view.trace(rivals.stratified)) loop.trace.push_back(std::move(iterate));
}

}  // namespace

void list_loops(const Subject& subject, const Settings& settings, const Knowledge* knowledge,
                const std::optional<Rivals>& rivals, std::vector<FunctionResult>& functions) {
  const Knowledge& reach = knowledge != nullptr ? *knowledge : rivals->classic;
  std::vector<std::vector<LoopView::Instance>> instances(subject.source.loops.size());
  for (ir::ProcedureId id = 0; id < subject.orders.size(); ++id) {
    for (const ir::LoopInstance& loop : subject.program.procedures[id].loops) {
      if (!reach.boxes[id].at_start[loop.head].is_bottom()) instances[loop.source].push_back({id, &loop});
    }
  }
  for (ir::LoopId id = 0; id < instances.size(); ++id) {
    const ir::SourceLoop& source = subject.source.loops[id];
    LoopResult& loop =
        functions[source.function].loops.emplace_back(LoopResult{source.position, {"0"}, {}, source.assigns});
    if (rivals) loop.comparison = {loop.invariant, Relation::equal};
    if (instances[id].empty()) continue;
    const LoopView view(subject, instances[id]);
    for (const Term& term : view.terms()) loop.operands.push_back({term.text});
    if (knowledge != nullptr) {
      describe(view, *knowledge, settings.is_bare, loop);
      describe_floats(subject, *knowledge, instances[id], loop);
      describe_lemmas(subject, *knowledge, instances[id], loop);
    }
    if (rivals) compare(view, *rivals, !settings.is_bare, knowledge != nullptr, loop);
  }
  for (FunctionResult& function : functions) std::ranges::sort(function.loops, {}, &LoopResult::position);
}

}  // namespace stratify::analysis
