#include "analysis/strategy/knowledge.h"

#include <ranges>

namespace stratify::analysis {
namespace {

/// Later results were found within the earlier ones, and mostly include what those said.
constexpr std::size_t most_results_reused = 4;

}  // namespace

Knowledge::Knowledge(const Subject& subject, const Settings& settings)
    : boxes(trivial_boxes(subject)),
      interfaces(interfaces_of(subject, settings.contract_globals)),
      cut_points(subject.orders.size()),
      sites(subject.sites.size()) {
  for (SiteId site = 0; site < sites.size(); ++site)
    sites[site].may_fail = !subject.sites[site].check->is_settled;
}

Possibilities Knowledge::outcome(SiteId site) const {
  Possibilities result = sites[site];
  if (const auto found = signals.sites.find(site); found != signals.sites.end()) result.narrow(found->second);
  return result;
}

void Knowledge::adopt(const Subject& subject, ProgramBoxes better) {
  if (std::exchange(has_inferred_boxes, true)) earlier_boxes.push_back(std::move(boxes));
  boxes = std::move(better);
  Evaluator evaluator(subject.program.variables);
  std::vector<Possibilities> seen(sites.size(), Possibilities::none());
  for (ir::ProcedureId procedure = 0; procedure < boxes.size(); ++procedure) {
    for (const ir::BlockId block : subject.orders[procedure].nodes()) {
      SiteId site = subject.first_site[procedure][block];
      replay(subject, boxes, procedure, block,
             [&](std::uint32_t, const ir::Instruction& instruction, const Box& box) {
               const auto* check = std::get_if<ir::Check>(&instruction);
               if (check == nullptr) return;
               const bool may_fail = sites[site].may_fail && evaluator.may_be(check->condition, false, box);
               seen[site++] = {!may_fail || evaluator.may_be(check->condition, true, box), may_fail};
             });
    }
  }
  for (SiteId site = 0; site < sites.size(); ++site) sites[site].narrow(seen[site]);
}

void Knowledge::adopt(const std::vector<ScalarCode>& code) {
  std::vector<Possibilities> seen(sites.size(), Possibilities::none());
  for (const ScalarCode& procedure : code) {
    for (const auto& [site, possibilities] : procedure.reached) seen[site] = possibilities;
  }
  for (SiteId site = 0; site < sites.size(); ++site) sites[site].narrow(seen[site]);
}

void Knowledge::adopt(ir::ProcedureId procedure, std::span<const SiteId> goals, Solution solution) {
  for (std::size_t index = 0; index < goals.size(); ++index)
    sites[goals[index]].narrow(solution.checks[index]);
  std::map<ir::BlockId, AtCutPoint>& points = cut_points[procedure];
  for (auto& [block, invariant] : solution.invariants)
    points[block].invariants.push_back(std::move(invariant));
  for (auto& [block, lemma] : solution.lemmas) points[block].lemmas.push_back(std::move(lemma));
  for (auto& [block, trace] : solution.traces) points[block].trace = std::move(trace);
}

State Knowledge::known_at(const Subject& subject, const Settings& settings, const Precision& precision,
                          ir::ProcedureId procedure, ir::BlockId block, const VarSet& variables) const {
  State state{settings.top, project(boxes[procedure].at_start[block], variables)};
  std::vector<Constraint> bounds;
  for (const VarId variable : variables) {
    const ir::Variable& about = subject.program.variables[variable];
    if (about.is_label) continue;
    const Number values = state.box.get(variable, about.type).number();
    const LinearExpr value = LinearExpr::of(variable);
    append_modest_bounds(bounds, value, values.range());
    if (precision.has_grid && values.modulus() != 1)
      state.grid.add(value - values.residue(), values.modulus());
    if (precision.has_equations && values.is_point()) state.equations.add(Polynomial(value - values.value()));
  }
  state.relations.add_all(bounds);

  const auto found = cut_points[procedure].find(block);
  // Linear approximations of products crowd out the plain bounds that polynomial proofs multiply.
  if (found == cut_points[procedure].end() || precision.has_equations) return state;
  for (const Cases& invariant :
       found->second.invariants | std::views::reverse | std::views::take(most_results_reused)) {
    if (invariant.is_bottom()) return {settings.top, Box::bottom()};
    if (invariant.cases().size() > 1) continue;
    const State& earlier = invariant.cases().front().state;
    state = meet(state, project({keep_plain(earlier.relations), earlier.box,
                                 precision.has_grid ? earlier.grid : domains::Grid()},
                                variables));
  }
  return state;
}

std::optional<HeadBoxes> Knowledge::narrowed_boxes(const Subject& subject, Limits& limits) const {
  Budget budget(limits, Budget::unlimited);
  const Reasoner reasoner(subject.program.variables, budget);
  HeadBoxes result(boxes.size());
  bool has_changed = false;
  for (ir::ProcedureId procedure = 0; procedure < boxes.size(); ++procedure) {
    for (const auto& [head, found] : cut_points[procedure]) {
      if (!subject.orders[procedure].is_head(head)) continue;
      for (const Cases& invariant : found.invariants) {
        Box hull = Box::bottom();
        for (const Cases::Case& part : invariant.cases()) {
          Box bounds = part.state.box;
          for (const VarId variable : part.state.relations.variables())
            bounds.set(variable, reasoner.type_of(variable),
                       reasoner.range(LinearExpr::of(variable), part.state));
          hull = join(hull, bounds);
        }
        has_changed = has_changed || !leq(boxes[procedure].at_start[head], hull);
        result[procedure][head] = meet(result[procedure][head], hull);
      }
    }
  }
  return has_changed ? std::optional(std::move(result)) : std::nullopt;
}

}  // namespace stratify::analysis
