#include "values/rounds.h"

#include <algorithm>

namespace stratify::values {
namespace {

/// The first round unrolls only what is nearly free.
constexpr std::uint64_t first_allowance = effort::unrolling.first / 32;
constexpr unsigned focused_rounds = 4;
/// Enough to tell success from failure, which linear facts often depend on.
constexpr std::size_t related_paths = 3;
/// A first round of fewer steps leaves room for paths at every level.
constexpr std::uint64_t always_small = effort::round_steps.first / 8;
/// At the lowest level, a focused round may cost so many times the first: relations settle a small loop
/// sooner.
constexpr std::uint64_t early_focus = 8;

bool is_any(const std::vector<bool>& marks) { return std::ranges::count(marks, true) != 0; }

std::ptrdiff_t doubts_in(const Findings& findings) {
  return std::ranges::count_if(findings.checks, &ir::Possibilities::may_fail);
}

}  // namespace

Rounds::Rounds(const ir::SourceProgram& source, Means means, std::function<bool()> must_stop)
    : subject_(source),
      means_(means),
      checks_(source.checks.size()),
      may_return_(source.functions.size(), true),
      may_run_(source.functions.size(), true) {
  subject_.must_stop = std::move(must_stop);
}

Plan Rounds::plain_plan(unsigned level) const {
  return {
      .steps = effort::round_steps.at(level),
      .hasty_allowance = means_.unrolls ? first_allowance : 0,
      .allowance = means_.unrolls ? first_allowance : 0,
      .recorded_values = std::min(effort::contexts.at(level), effort::contexts.at(Options::default_effort))};
}

Plan Rounds::path_plan(unsigned level) const {
  Plan plan = plain_plan(level);
  plan.allowance = means_.unrolls ? effort::unrolling.at(level) : 0;
  plan.undecided_iterations = effort::undecided_iterations.at(level);
  plan.delay = plan.descents = 2;
  plan.loop_width = plan.partition.width = means_.keeps_paths ? effort::paths.at(level) : 1;
  plan.heap_instances = effort::heap_objects.at(level);
  return plan;
}

void Rounds::adopt(std::shared_ptr<Findings> found) {
  for (ir::CheckId id = 0; id < checks_.size(); ++id) checks_[id].narrow(found->checks[id]);
  std::vector<bool> has_run(may_run_.size());
  for (const Context& context : found->contexts) has_run[context.function] = true;
  for (ir::FunctionId id = 0; id < may_run_.size(); ++id) {
    may_run_[id] = may_run_[id] && has_run[id];
    may_return_[id] = may_return_[id] && found->may_return[id];
  }
  assumptions_.insert(found->assumptions.begin(), found->assumptions.end());
  full_.insert(found->full.begin(), found->full.end());
  if (!best_ || doubts_in(*found) < doubts_in(*best_)) {
    best_ = found;
    ++generation_;
  }
  latest_ = std::move(found);
}

Plan Rounds::first_plan(unsigned level) const {
  Plan plan = plain_plan(level);
  plan.hasty_allowance = 0;
  plan.most_steps = 3 * plan.steps;
  return plan;
}

void Rounds::glance() {
  Plan plan = first_plan(Options::least_effort);
  std::unique_ptr<Findings> found =
      subject_.library.has_resume() ? nullptr : interpret(subject_, plan).findings;
  is_coarse_ = found == nullptr;
  if (is_coarse_) {
    plan.is_coarse = true;
    plan.allowance = 0;
    found = interpret(subject_, plan).findings;
  }
  if (observer) observer(is_coarse_ ? "coarse" : "first", found.get());
  adopt(std::move(found));
  first_steps_ = latest_->steps;
  is_rushed_ = latest_->hasty_at.has_value();
  blaming_ = latest_;
}

const Findings* Rounds::run(const std::string& name, Plan plan, std::vector<bool>& open) {
  is_out_of_steps_ = false;
  if (!is_any(open) || exhausted_.contains(name) || subject_.must_stop()) return nullptr;
  if (const auto wasted = wasted_at_.find(name); wasted != wasted_at_.end() && wasted->second + 1 == level_)
    return nullptr;
  plan.open = open;
  // In haste a round is about as cheap as the first.
  plan.hasty_steps = (is_rushed_ ? 4 : 2) * first_steps_;
  if (plan.most_steps == 0) plan.most_steps = plan.steps + plan.hasty_steps + first_steps_;
  auto [found, given_up, steps] = interpret(subject_, plan);
  is_out_of_steps_ = steps > plan.most_steps;
  if (observer) observer(name, found.get());
  if (given_up) unfinished_ = given_up;
  bool gains = false;
  for (ir::CheckId id = 0; found && id < checks_.size(); ++id)
    gains = gains || (open[id] && !found->checks[id].may_fail);
  if (!gains && (found ? found->hasty_at : given_up)) wasted_at_[name] = level_;
  if (!found) return nullptr;
  unfinished_.reset();
  if (!found->hasty_at && found->cut_short.empty() && found->crowded.empty() && found->summarised.empty() &&
      found->merged.empty())
    exhausted_.insert(name);
  adopt(std::move(found));
  for (ir::CheckId id = 0; id < checks_.size(); ++id) open[id] = open[id] && checks_[id].may_fail;
  return latest_.get();
}

void Rounds::focus(Plan plan, std::vector<bool>& open) {
  const std::uint64_t spare = plan.steps;
  if (!is_rushed_) plan.steps += first_steps_;
  std::uint64_t spent = 0;
  for (unsigned round = 0; round < focused_rounds && spent < plan.steps && means_.unrolls; ++round) {
    if (!focus_.sharpen(plan, spare, *blaming_, open) || run("focused", plan, open) == nullptr) return;
    blaming_ = latest_;
    spent += blaming_->steps;
    if (blaming_->hasty_at) return;
  }
}

void Rounds::relate(unsigned level, std::vector<bool>& open) {
  // A round that was given up seldom needs just one level more.
  if (!means_.relates || level == Options::least_effort || !is_any(open) ||
      (lacks_steps_for_facts_ && level % 2 == 1))
    return;
  Plan plan = plain_plan(level);
  plan.relates = true;
  const bool is_large = is_rushed_ || is_coarse_;
  if (linear_rounds_ >= (is_large || !means_.unrolls ? 1 : 2)) return;
  // Unrolling keeps the contents of tables, but the ranges of early iterations give facts that do not last.
  if (linear_rounds_ == 0) plan.allowance = plan.hasty_allowance = 0;
  if (is_large) {
    // What was too much without facts gets no further with them, so calls are merged from the start.
    plan.most_steps = 2 * std::exchange(plan.steps, 0);
    plan.relates_cells = false;
  } else {
    plan.partition.width = means_.keeps_paths ? related_paths : 1;
    plan.most_steps =
        std::min(plan.steps, effort::linear_steps.at(level) * (10 + std::ranges::count(open, true)));
  }
  const Findings* found = run(linear_rounds_ == 0 ? "linear" : "linear and unrolled", plan, open);
  lacks_steps_for_facts_ = found == nullptr && is_out_of_steps_;
  if (!lacks_steps_for_facts_) linear_rounds_ += found != nullptr && found->steps > plan.steps / 8 ? 2 : 1;
  if (found != nullptr && std::exchange(is_coarse_, false)) {
    first_steps_ = found->steps;
    is_rushed_ = true;
    blaming_ = latest_;
  }
}

void Rounds::deepen(unsigned level, std::vector<bool>& open) {
  if (subject_.library.has_resume()) return;
  level_ = level;
  if (std::exchange(has_new_bounds_, false)) exhausted_.clear();
  const bool is_large = is_coarse_ || is_rushed_;
  if (is_large) relate(level, open);
  look_closer(level, open);
  if (!is_large) relate(level, open);
}

void Rounds::deepen_ahead(unsigned level, std::vector<bool> open, const std::atomic<bool>& is_needless,
                          const std::function<void()>& wait) {
  auto before = std::tuple(best_, checks_, may_return_, may_run_, assumptions_);
  const std::function<bool()> must_stop = subject_.must_stop;
  subject_.must_stop = [&] { return is_needless || must_stop(); };
  deepen(level, open);
  subject_.must_stop = must_stop;
  wait();
  if (is_needless) std::tie(best_, checks_, may_return_, may_run_, assumptions_) = std::move(before);
}

void Rounds::look_closer(unsigned level, std::vector<bool>& open) {
  // No unrolling makes up for pointers that only the facts keep from going astray.
  if (is_rushed_ && blaming_->has_wild_write && !best_->has_wild_write) return;
  if (is_coarse_) {
    if (level < Options::default_effort || run("first", first_plan(level), open) == nullptr) return;
    is_coarse_ = false;
    first_steps_ = latest_->steps;
    blaming_ = latest_;
    return;
  }
  // More care everywhere multiplies the cost, which only a small program can afford.
  Plan paths = path_plan(level);
  paths.steps /= 4;
  const bool is_small = first_steps_ < std::max(paths.steps / 4, always_small);
  if (const Findings* found = is_small ? run("paths", paths, open) : nullptr) crowded_ = found->crowded;

  Plan focused = plain_plan(level);
  focused.blurs = !is_small && level % 2 == 1;
  // Of the passes over threads only the last counts, and it would be as hasty as that of the first round.
  if (subject_.library.has_threads() && blaming_->hasty_at && focused.steps < 4 * first_steps_) return;
  const bool is_lowest = level == Options::least_effort;
  if (is_lowest) focused.steps = std::min(focused.steps, early_focus * first_steps_);
  if (!is_lowest || is_small) focus(focused, open);
  if (is_lowest || !is_small || !means_.keeps_paths) return;
  Plan split = paths;
  split.steps /= 2;
  split.partition = {effort::split_paths.at(level), Partition::Reason::values};
  split.splits = true;
  // The states that a loop keeps apart leave less room to split within it, so the levels take turns.
  if (level % 2 == 0) split.loop_width = 1;
  run("splits", split, open);
}

void Rounds::learn(const LoopBounds& bounds) {
  for (const auto& [loop, variables] : bounds) {
    for (const auto& [variable, range] : variables) {
      Ints& known = subject_.bounds[loop].try_emplace(variable, Ints::all()).first->second;
      has_new_bounds_ = has_new_bounds_ || !range.includes(known);
      known = meet(known, range);
    }
  }
}

std::optional<Cause> Rounds::cause_of(ir::CheckId check) const {
  OriginId origin = best_->doubts[check].origin;
  // That a value may also be unset has a check of its own, and should not hide why it is vague. Of the other
  // suspects, the last to be numbered is the nearest.
  const auto is_unset = [&](OriginId id) { return subject_.origins[id].kind == CauseKind::unset; };
  if (is_unset(origin) && subject_.source.checks[check].kind != CheckKind::uninitialized) {
    for (const OriginId suspect : best_->doubts[check].suspects)
      if (suspect != 0 && !is_unset(suspect)) origin = suspect;
  }
  return origin == 0 ? std::nullopt : std::optional(subject_.origins[origin]);
}

std::set<Limit> Rounds::limits_of(ir::CheckId check) const {
  const ir::FunctionId function = subject_.source.checks[check].function;
  const auto here = [&](const effort::Budget& budget) {
    return Limit{budget.name, subject_.source.functions[function].name,
                 subject_.source.functions[function].position};
  };
  std::set<Limit> limits;
  if (unfinished_) limits.insert(*unfinished_);
  if (is_coarse_ && !subject_.library.has_resume()) limits.insert(here(effort::contexts));
  if (best_->merged.contains(function)) limits.insert(here(effort::contexts));
  for (const Findings* findings : {best_.get(), latest_.get()}) {
    if (findings->hasty_at) limits.insert(*findings->hasty_at);
  }
  if (subject_.source.checks[check].kind == CheckKind::lifetime && !latest_->summarised.empty())
    limits.insert(here(effort::heap_objects));
  for (const OriginId suspect : blaming_->doubts[check].suspects) {
    bool is_cut = false;
    for (auto cut = blaming_->cut_short.lower_bound({suspect});
         cut != blaming_->cut_short.end() && cut->first.origin == suspect; ++cut)
      is_cut = is_cut || cut->second.spent != 0;
    if (!is_cut) continue;
    limits.insert(
        {effort::unrolling.name, subject_.origins[suspect].name, subject_.origins[suspect].position});
  }
  if (lacks_steps_for_facts_) limits.insert(here(effort::linear_steps));
  if (full_.contains(function)) limits.insert(here({"linear facts of a state", effort::linear_facts}));
  if (crowded_.contains(function)) limits.insert(here(effort::paths));
  return limits;
}

}  // namespace stratify::values
