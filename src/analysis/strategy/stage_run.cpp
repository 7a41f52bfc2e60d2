#include "analysis/strategy/stage_run.h"

namespace stratify::analysis {
namespace {

/// The budget grows by its own size for so many jobs; up to a few times, unless they are local.
constexpr std::size_t jobs_per_budget = 150;
constexpr std::size_t most_budgets = 2;
constexpr std::size_t most_budgets_when_near = 5;
/// A job that proves something is charged this much less, so that a stage goes on while it pays.
constexpr std::uint64_t discount = 16;

}  // namespace

StageRun::Report StageRun::attempt(const Job& job) const {
  const auto& [subject, settings, limits, code, knowledge] = ground_;
  Budget budget(limits, stage_.steps_per_job);
  Environment environment{subject, settings, stage_.precision, budget};
  if (stage_.precision.has_box) {
    environment.known = [&](ir::BlockId block, const VarSet& variables) {
      return knowledge.known_at(subject, settings, stage_.precision, job.procedure, block, variables);
    };
  }
  Method method{stage_.scheme, nullptr, settings.focus == Focus::lost, is_traced,
                job.probe != nullptr ? &job.probe->variables : nullptr};
  if (only_for != nullptr)
    method.helps = [&](ir::BlockId head) { return only_for->contains({job.procedure, head}); };

  Report report;
  try {
    budget.spend(0);
    const strata::Slice slice =
        slice_for(subject, settings, code[job.procedure], job, stage_.reach, report.exceeded);
    budget.spend(100 * slice.origin.size());
    if (stage_.applies == nullptr || stage_.applies(features_of(slice)))
      report.solution = analyse_slice(environment, job.procedure, slice, method);
  } catch (const Abandoned&) {
    report.is_abandoned = true;
  }
  report.steps = budget.spent();
  return report;
}

Solution StageRun::solve(const Job& job) {
  if (spent_ >= stage_.steps) throw Abandoned{};
  Report report = attempt(job);
  spent_ += report.steps;
  if (!report.solution) throw Abandoned{};
  return *std::move(report.solution);
}

void StageRun::starve(const Job& job, const effort::Budget& budget) {
  for (const SiteId goal : job.goals) starved_.emplace_back(goal, &budget);
}

void StageRun::adopt(const Job& job, Report report) {
  const bool has_paid =
      report.solution && !std::ranges::all_of(report.solution->checks, &Possibilities::may_fail);
  spent_ += has_paid ? report.steps / discount : report.steps;
  has_abandoned_ = has_abandoned_ || report.is_abandoned;
  if (report.is_abandoned) starve(job, effort::relation_steps);
  for (const effort::Budget* budget : report.exceeded) starve(job, *budget);
  if (!report.solution) return;
  // A disjunction that proved nothing would only lengthen the invariants.
  const bool is_convex = !stage_.precision.peels && stage_.precision.axes == 0;
  if (!is_convex && !has_paid) return;
  for (const ir::BlockId head : report.solution->lost_bounds) lost_bounds_.emplace(job.procedure, head);
  ground_.knowledge.adopt(job.procedure, job.goals, *std::move(report.solution));
}

void StageRun::run(const std::vector<Job>& jobs) {
  jobs_ += jobs.size();
  const std::size_t most = stage_.reach == Reach::local  ? SIZE_MAX
                           : stage_.reach == Reach::near ? most_budgets_when_near
                                                         : most_budgets;
  const std::size_t budgets = std::min(1 + jobs_ / jobs_per_budget, most);
  // Jobs run in waves whose size follows from the budget alone, and their results are adopted in order
  // between waves. So the same jobs run, on the same knowledge, for any number of threads.
  std::size_t first = 0;
  while (first < jobs.size() && spent_ / budgets < stage_.steps) {
    const std::uint64_t affordable =
        (stage_.steps - spent_ / budgets) / std::max<std::uint64_t>(stage_.steps_per_job / budgets, 1);
    const std::uint64_t wave =
        stage_.steps == Budget::unlimited ? jobs.size() : std::max<std::uint64_t>(affordable, 2);
    std::vector<Report> reports(std::min<std::uint64_t>(wave, jobs.size() - first));
    ground_.settings.workers.for_each(
        reports.size(), [&](std::size_t index) { reports[index] = attempt(jobs[first + index]); });
    for (Report& report : reports) adopt(jobs[first++], std::move(report));
  }
  for (; first < jobs.size(); ++first) starve(jobs[first], effort::relation_steps);
}

}  // namespace stratify::analysis
