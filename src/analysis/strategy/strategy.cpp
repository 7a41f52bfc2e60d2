#include "analysis/strategy/strategy.h"

#include "analysis/intervals/unrolling.h"
#include "analysis/strategy/parallel.h"

namespace stratify::analysis {
namespace {

/// Jobs run in waves of a fixed size, and the budget is looked at between waves, so that the same jobs run
/// for any number of threads.
constexpr std::size_t wave_size = 32;
/// A stage's budget grows by its own size for so many jobs.
constexpr std::size_t jobs_per_budget = 400;
constexpr std::uint64_t unrolling_steps = 40'000'000;

}  // namespace

void Strategy::announce(const std::string& stage) const {
  if (options_.progress) options_.progress(stage);
}

std::vector<SiteId> Strategy::open_sites(const Knowledge& knowledge) const {
  std::vector<SiteId> open;
  for (SiteId site = 0; site < subject_.sites.size(); ++site) {
    if (knowledge.outcomes[site].may_fail &&
        (options_.checks.empty() || options_.checks.contains(subject_.kind(site))))
      open.push_back(site);
  }
  return open;
}

void Strategy::specialise(const Knowledge& knowledge) {
  if (!code_.empty()) return;
  code_.resize(subject_.orders.size());
  for_each_index(code_.size(), options_.jobs, [&](std::size_t id) {
    code_[id] = scalar_code(subject_, knowledge.boxes, knowledge.sites, id);
  });
}

std::set<Strategy::Loop> Strategy::run(const Stage& stage, const std::vector<Job>& jobs, Knowledge& knowledge,
                                       bool is_traced, const Uses& uses) {
  struct Report {
    std::optional<Solution> solution;
    std::uint64_t steps = 0;
  };
  const auto attempt = [&](const Job& job) {
    Report report;
    Budget budget(limits_, stage.steps_per_job);
    Environment environment{subject_, settings_, stage.precision, budget};
    if (stage.precision.has_box) {
      environment.known = [&](ir::BlockId block, const VarSet& variables) {
        return knowledge.known_at(subject_, settings_, stage.precision, job.procedure, block, variables);
      };
    }
    Method method{stage.scheme, nullptr, settings_.focus == Focus::lost, is_traced};
    if (uses) method.uses = std::bind_front(uses, job.procedure);
    try {
      budget.spend(0);
      const strata::Slice slice = slice_for(subject_, code_[job.procedure], job, stage.reach);
      budget.spend(100 * slice.origin.size());
      if (stage.applies == nullptr || stage.applies(features_of(slice)))
        report.solution = analyse_slice(environment, job.procedure, slice, method);
    } catch (const Abandoned&) {
      report.solution.reset();
    }
    report.steps = budget.spent();
    return report;
  };

  std::set<Loop> lost;
  if (!jobs.empty()) announce(stage.name);
  std::uint64_t spent = 0;
  for (std::size_t first = 0;
       first < jobs.size() && spent / (1 + jobs.size() / jobs_per_budget) < stage.steps; first += wave_size) {
    std::vector<Report> reports(std::min(wave_size, jobs.size() - first));
    for_each_index(reports.size(), options_.jobs,
                   [&](std::size_t index) { reports[index] = attempt(jobs[first + index]); });
    for (std::size_t index = 0; index < reports.size(); ++index) {
      const Job& job = jobs[first + index];
      std::optional<Solution>& solution = reports[index].solution;
      spent += reports[index].steps;
      gave_up_ = gave_up_ || (!solution && settings_.is_bare);
      // A disjunction that proved nothing would only lengthen the invariants.
      const bool is_convex = !stage.precision.peels && stage.precision.axes == 0;
      if (!solution || (!is_convex && std::ranges::all_of(solution->checks, &Possibilities::may_fail)))
        continue;
      for (const ir::BlockId head : solution->lost_bounds) lost.emplace(job.procedure, head);
      knowledge.adopt(job.procedure, job.goals, *std::move(solution));
    }
  }
  return lost;
}

void Strategy::run_bare(Knowledge& knowledge) {
  specialise(knowledge);
  const auto jobs = [&] {
    return jobs_for_procedures(subject_, open_sites(knowledge), options_.outputs.invariants);
  };
  if (settings_.focus == Focus::all || settings_.scheme == Scheme::classic) {
    run(plain_stage(settings_, settings_.scheme), jobs(), knowledge, options_.trace);
    return;
  }
  const std::set<Loop> lost = run(plain_stage(settings_, Scheme::classic), jobs(), knowledge, options_.trace);
  std::vector<Job> needed =
      settings_.focus == Focus::lost ? jobs() : jobs_for_procedures(subject_, open_sites(knowledge), false);
  Uses uses;
  if (settings_.focus == Focus::lost) {
    std::erase_if(needed, [&](const Job& job) {
      return lost.lower_bound({job.procedure, 0}) == lost.lower_bound({job.procedure + 1, 0});
    });
    uses = [&](ir::ProcedureId procedure, const VarSet& /*own*/, const std::vector<ir::BlockId>& heads) {
      return std::ranges::any_of(heads, [&](ir::BlockId head) { return lost.contains({procedure, head}); });
    };
  }
  run(plain_stage(settings_, settings_.scheme), needed, knowledge, options_.trace, uses);
}

void Strategy::infer_boxes(Knowledge& knowledge, const HeadBoxes& known) {
  announce("intervals");
  knowledge.adopt(subject_, analysis::infer_boxes(subject_, settings_, known, limits_));
  code_.clear();
}

void Strategy::narrow_boxes(Knowledge& knowledge) {
  if (const std::optional<HeadBoxes> known = knowledge.narrowed_boxes(subject_, limits_))
    infer_boxes(knowledge, *known);
}

void Strategy::describe_loops(Knowledge& knowledge) {
  specialise(knowledge);
  std::vector<Job> jobs = jobs_for_loops(subject_, code_);
  for (const Stage& stage : stages_for_loops(settings_)) {
    const bool is_first = stage.scheme == Scheme::classic && !stage.precision.has_equations;
    const std::set<Loop> lost = run(stage, jobs, knowledge, options_.trace && !stage.precision.has_equations);
    if (!is_first || settings_.focus == Focus::all) continue;
    std::erase_if(jobs, [&](const Job& job) {
      return std::ranges::none_of(
          job.observed, [&](const auto& loop) { return lost.contains({job.procedure, loop.first}); });
    });
  }
}

void Strategy::escalate(Knowledge& knowledge) {
  std::size_t done = 0;
  for (const Stage& stage : stages_for_checks(settings_)) {
    if (open_sites(knowledge).empty() || limits_.are_reached()) return;
    // Bounds that relations found flow on, through tables and calls, when the boxes are inferred again.
    if (done++ == 2) narrow_boxes(knowledge);
    specialise(knowledge);
    run(stage, jobs_for_checks(subject_, code_, open_sites(knowledge)), knowledge);
  }
}

void Strategy::unroll(Knowledge& knowledge) {
  const std::vector<SiteId> sites = open_sites(knowledge);
  if (sites.empty() || !settings_.uses(Technique::unrolling)) return;
  announce("unrolling");
  std::vector<bool> open(subject_.sites.size());
  for (const SiteId site : sites) open[site] = true;
  const std::vector<Possibilities> seen =
      analysis::unroll(subject_, knowledge.boxes, open, unrolling_steps, limits_);
  for (const SiteId site : sites) knowledge.outcomes[site].narrow(seen[site]);
}

Knowledge Strategy::prove() {
  Knowledge knowledge(subject_);
  code_.clear();
  const bool is_asked = options_.outputs.checks || options_.outputs.invariants;
  try {
    if (settings_.is_bare) {
      if (is_asked) run_bare(knowledge);
      return knowledge;
    }
    infer_boxes(knowledge, {});
    if (!is_asked) return knowledge;
    if (options_.outputs.invariants || settings_.focus != Focus::unproved) describe_loops(knowledge);
    escalate(knowledge);
    if (options_.outputs.checks) unroll(knowledge);
  } catch (const Abandoned&) {
    return knowledge;
  }
  return knowledge;
}

Rivals Strategy::compare() {
  Rivals rivals{Knowledge(subject_), Knowledge(subject_)};
  code_.clear();
  specialise(rivals.classic);
  const std::vector<Job> jobs =
      settings_.is_bare ? jobs_for_procedures(subject_, {}, true) : jobs_for_loops(subject_, code_);
  run(plain_stage(settings_, Scheme::classic), jobs, rivals.classic, options_.trace);
  if (!settings_.is_bare) rivals.stratified = rivals.classic;
  run(plain_stage(settings_, settings_.scheme), jobs, rivals.stratified, options_.trace);
  return rivals;
}

}  // namespace stratify::analysis
