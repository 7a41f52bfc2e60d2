#include "analysis/strategy/strategy.h"

#include "analysis/results/proof.h"
#include "analysis/strategy/contracts.h"

namespace stratify::analysis {
namespace {

/// An interval pass that cost more units of work is not run again.
constexpr std::uint64_t most_repeated_units = 12;
/// With fewer open sites, all can afford a full slice.
constexpr std::size_t many_sites = 32;

}  // namespace

void Strategy::announce(const std::string& stage) const {
  if (options_.progress) options_.progress(stage);
}

std::vector<SiteId> Strategy::open_sites(const Knowledge& knowledge) const {
  std::vector<SiteId> open;
  for (SiteId site = 0; site < subject_.sites.size(); ++site) {
    if (knowledge.outcome(site).may_fail && options_.is_checked(subject_.kind(site))) open.push_back(site);
  }
  return open;
}

void Strategy::specialise(Knowledge& knowledge) {
  if (!code_.empty()) return;
  code_.resize(subject_.orders.size());
  settings_.workers.for_each(code_.size(), [&](std::size_t id) {
    code_[id] = scalar_code(subject_, knowledge.boxes, knowledge.interfaces, knowledge.sites, id);
  });
  knowledge.adopt(code_);
}

StageRun Strategy::begin(const Stage& stage, Knowledge& knowledge) {
  announce(stage.name);
  specialise(knowledge);
  StageRun run({subject_, settings_, limits_, code_, knowledge}, stage);
  run.is_traced = options_.trace && !stage.precision.has_equations;
  return run;
}

void Strategy::run_bare(Knowledge& knowledge) {
  const bool is_focused = settings_.focus != Focus::all && settings_.scheme != Scheme::classic;
  const Stage first = plain_stage(settings_, is_focused ? Scheme::classic : settings_.scheme);
  StageRun whole = begin(first, knowledge);
  const bool judges = options_.outputs.checks || options_.certify || options_.export_obligations;
  whole.run(jobs_for_procedures(subject_, judges ? open_sites(knowledge) : std::vector<SiteId>(),
                                options_.outputs.invariants));
  gave_up_ = whole.has_abandoned();
  if (!is_focused || (settings_.focus == Focus::lost && whole.lost_bounds().empty())) return;

  const Stage second = plain_stage(settings_, settings_.scheme);
  StageRun focused = begin(second, knowledge);
  if (settings_.focus == Focus::lost) focused.only_for = &whole.lost_bounds();
  focused.run(jobs_for_procedures(subject_, open_sites(knowledge),
                                  settings_.focus == Focus::lost && options_.outputs.invariants));
  gave_up_ = gave_up_ || focused.has_abandoned();
}

void Strategy::infer_boxes(Knowledge& knowledge, const HeadBoxes& known) {
  announce("intervals");
  Budget budget(limits_, Budget::unlimited);
  knowledge.adopt(subject_, analysis::infer_boxes(subject_, settings_, thresholds_, known, budget));
  interval_steps_ = budget.spent();
  ledger_.exceeds(effort::interval_steps, interval_steps_);
  code_.clear();
}

void Strategy::narrow_boxes(Knowledge& knowledge) {
  if (interval_steps_ > most_repeated_units * settings_.steps) return ledger_.run_out(effort::relation_steps);
  if (const std::optional<HeadBoxes> known = knowledge.narrowed_boxes(subject_, limits_))
    infer_boxes(knowledge, *known);
}

void Strategy::describe_loops(Knowledge& knowledge) {
  specialise(knowledge);
  std::vector<Job> jobs = jobs_for_loops(subject_, code_);
  for (const Stage& stage : stages_for_loops(settings_)) {
    StageRun run = begin(stage, knowledge);
    run.run(jobs);
    if (!stage.sets_focus || settings_.focus == Focus::all) continue;
    std::erase_if(jobs, [&](const Job& job) {
      return std::ranges::none_of(job.observed, [&](const auto& loop) {
        return run.lost_bounds().contains({job.procedure, loop.first});
      });
    });
  }
}

void Strategy::run_on_checks(const Stage& stage, Knowledge& knowledge) {
  StageRun run = begin(stage, knowledge);
  run.is_traced = false;
  // A check is only proved in all of its calling contexts or not at all, so one of them goes ahead.
  std::map<ir::CheckId, SiteId> scouts;
  std::vector<SiteId> ahead;
  std::vector<SiteId> rest;
  for (const SiteId site : open_sites(knowledge))
    (scouts.try_emplace(subject_.sites[site].check->id, site).second ? ahead : rest).push_back(site);
  run.run(jobs_for_checks(subject_, code_, ahead));
  std::erase_if(rest, [&](SiteId site) {
    return knowledge.outcome(scouts.at(subject_.sites[site].check->id)).may_fail;
  });
  run.run(jobs_for_checks(subject_, code_, rest));
  // The later stages take over from the local one.
  if (stage.reach == Reach::local) return;
  for (const auto& [site, budget] : run.starved()) {
    if (knowledge.outcome(site).may_fail)
      ledger_.run_out(*budget, subject_.source.checks[subject_.sites[site].check->id].function);
  }
}

void Strategy::escalate(Knowledge& knowledge) {
  for (const Stage& stage : stages_for_checks(settings_)) {
    if (open_sites(knowledge).empty() || limits_.are_reached()) return;
    if (stage.reach == Reach::local && open_sites(knowledge).size() < many_sites) continue;
    if (stage.renews_boxes) narrow_boxes(knowledge);
    run_on_checks(stage, knowledge);
  }
}

void Strategy::follow_signals(signals::Kinds kinds, Knowledge& knowledge) {
  if (!settings_.uses(Technique::filters)) return;
  announce("filters");
  signals::analyse(subject_, knowledge.boxes, open_sites(knowledge), kinds, options_.outputs.invariants,
                   limits_, ledger_, knowledge.signals);
}

void Strategy::find_lemmas(Knowledge& knowledge) {
  if (!settings_.uses(Technique::lemmas) || limits_.are_reached()) return;
  if (!open_sites(knowledge).empty()) announce("lemmas");
  knowledge.lemmas = lemmas::prove(
      subject_, open_sites(knowledge), [&] { return make_proof(subject_, knowledge); }, limits_, ledger_);
  for (const SiteId site : knowledge.lemmas.proved) knowledge.sites[site].may_fail = false;
}

Knowledge Strategy::prove() {
  Knowledge knowledge(subject_, settings_);
  code_.clear();
  const bool is_asked = options_.outputs.checks || options_.outputs.invariants;
  try {
    if (settings_.is_bare) {
      if (is_asked) run_bare(knowledge);
      return knowledge;
    }
    infer_boxes(knowledge, {});
    if (!is_asked) return knowledge;
    follow_signals(signals::Kinds::floats, knowledge);
    if (subject_.orders.size() > 1 && (options_.outputs.invariants || !open_sites(knowledge).empty())) {
      announce("contracts");
      specialise(knowledge);
      infer_contracts(subject_, settings_, limits_, ledger_, code_, knowledge);
    }
    if (options_.outputs.invariants || settings_.focus != Focus::unproved) describe_loops(knowledge);
    escalate(knowledge);
    follow_signals(signals::Kinds::integers, knowledge);
    find_lemmas(knowledge);
  } catch (const Abandoned&) {
    // Each block's own text still decides many checks.
    if (!knowledge.has_inferred_boxes) specialise(knowledge);
  }
  return knowledge;
}

Rivals Strategy::compare() {
  const Knowledge initial(subject_, settings_);
  Rivals rivals{initial, initial};
  code_.clear();
  specialise(rivals.classic);
  const std::vector<Job> jobs =
      settings_.is_bare ? jobs_for_procedures(subject_, {}, true) : jobs_for_loops(subject_, code_);
  for (Knowledge* side : {&rivals.classic, &rivals.stratified}) {
    if (!settings_.is_bare && side != &rivals.classic) *side = rivals.classic;
    const Stage stage = plain_stage(settings_, side == &rivals.classic ? Scheme::classic : settings_.scheme);
    StageRun run = begin(stage, *side);
    run.run(jobs);
    gave_up_ = gave_up_ || (settings_.is_bare && run.has_abandoned());
  }
  return rivals;
}

}  // namespace stratify::analysis
