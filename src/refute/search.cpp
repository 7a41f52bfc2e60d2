#include "refute/search.h"

#include <algorithm>
#include <bit>
#include <deque>
#include <memory>
#include <ranges>
#include <set>

#include "refute/solver.h"

namespace stratify::refute {
namespace {

/// The search gives up after this many runs that find nothing new, or more if they are short.
constexpr unsigned patience = 80;
constexpr std::uint64_t first_allowance = 6000;
constexpr std::uint64_t max_steered_run = 40'000;
/// How often a failure is told again in the hope of a reproducer.
constexpr unsigned max_tellings = 3;
/// How many of the branches before a near failure are turned.
constexpr std::size_t turned_branches = 6;
constexpr int max_stretched = 4096;
constexpr int stretched_length = 64;
constexpr int max_leap = 1 << 16;
constexpr int ramp_length = 300;

class Search {
 public:
  Search(const Atlas& atlas, std::uint64_t budget)
      : bench_{.atlas = atlas, .is_covered = std::vector<bool>(atlas.marks.size())},
        budget_(budget),
        unsettled_(std::ranges::count(atlas.is_open, true)) {}

  std::map<ir::CheckId, Story> run(const std::function<bool()>& must_stop) && {
    jobs_.push_back({{}, allowance_});
    while (unsettled_ > 0 && work_ < budget_ && !is_exhausted() && !must_stop()) {
      if (jobs_.empty() && idle_ >= patience / 8) ask_next_question();
      const Job job = next_job();
      const auto trace =
          std::make_shared<const Trace>(Machine(bench_, job.plan, {remaining(), job.allowance}).run());
      work_ += trace->work + 100;
      const std::size_t known = bench_.stories.size();
      for (const Failure& failure : trace->failures) confirm(*trace, failure);
      if (trace->inputs.values.empty() || unsettled_ == 0) break;
      learn_from(trace, job, bench_.stories.size() > known);
    }
    return std::move(bench_.stories);
  }

 private:
  struct Job {
    Plan plan;
    std::uint64_t allowance;
    bool is_repeat = false;  ///< Of a fruitful run that had no terms.
    bool is_nudge = false;
  };
  /// A fork that the cheap ways could not take.
  struct Question {
    std::shared_ptr<const Trace> trace;
    const Fork* fork;
  };
  /// A run that found something.
  struct Ancestor {
    Inputs inputs;
    std::uint64_t length;
  };
  using Target = std::pair<Fork::Kind, std::uint32_t>;

  std::uint64_t remaining() const { return budget_ - std::min(budget_, work_); }
  bool is_exhausted() const { return idle_ >= patience && work_ - smt_work_ - last_find_ > budget_ / 16; }
  std::uint64_t roll() { return scramble(0, ++rolls_); }

  void learn_from(const std::shared_ptr<const Trace>& trace, const Job& job, bool has_new_failure) {
    const bool is_nearer = trace->is_nearer;
    const bool is_fruitful = !job.is_repeat && (trace->new_blocks > 0 || has_new_failure || is_nearer);
    idle_ = is_fruitful ? 0 : idle_ + (jobs_.empty() ? 1 : 0);
    if (trace->is_cut_short)
      allowance_ = std::min(allowance_ + allowance_ / 8, std::max(first_allowance, budget_ / 32));
    if (is_fruitful) {
      last_find_ = work_ - smt_work_;
      saturate(*trace);
      if (is_nearer && !job.is_nudge) nudge(*trace);
      if (is_nearer) leap(*trace);
      corpus_.push_back({trace->inputs, std::min(job.allowance, trace->work)});
      Plan again = trace->inputs.plan_for(trace->inputs.values, job.plan);
      again.has_terms = true;
      if (!job.plan.has_terms)
        jobs_.push_back({again, std::min(3 * trace->work + 100, max_steered_run), true});
      // A run that was cut short goes on as long as it finds something, though not at the cost of all others.
      again.has_terms = false;
      if (trace->is_cut_short && job.allowance < remaining() / 8)
        jobs_.push_back({std::move(again), 4 * job.allowance});
    }
    steer(trace, is_fruitful || job.is_repeat);
    if (is_fruitful) stretch(*trace);
  }

  /// A source that is read once often gives a size, and a near miss may need just one more.
  void nudge(const Trace& trace) {
    Plan plan = trace.inputs.plan_for(trace.inputs.values, {.has_terms = false});
    unsigned nudged = 0;
    for (std::vector<Value>& values : plan.values | std::views::reverse) {
      if (values.size() != 1 || !values[0].is_number() || values[0].number < 3 || ++nudged > 3) continue;
      values[0].number += 1;
      jobs_.push_front({plan, std::min(4 * trace.work, budget_ / 8) + first_allowance, false, true});
      values[0].number -= 1;
    }
  }

  /// Or it may need the largest size that the program accepts, which is next to a boundary.
  void leap(const Trace& trace) {
    Plan plan = trace.inputs.plan_for(trace.inputs.values, {.has_terms = false});
    for (SourceId source = 0; source < plan.values.size(); ++source) {
      std::vector<Value>& values = plan.values[source];
      if (values.size() != 1 || !values[0].is_number()) continue;
      const Value original = values[0];
      std::set<Integer> larger;
      for (const Value& boundary : bench_.sources.boundaries(source))
        if (boundary.is_number() && boundary.number > original.number + 1 && boundary.number <= max_leap)
          larger.insert(boundary.number);
      const unsigned turn = larger.empty() ? 0 : ++leaps_[{source, trace.approaches.rbegin()->first}];
      if (turn > 3 && !std::has_single_bit(turn)) continue;
      for (const Integer& size : larger | std::views::reverse | std::views::take(2)) {
        values[0] = Value::of(size);
        jobs_.push_back(
            {plan, std::min(size.to_int64() * trace.work, budget_ / 16) + first_allowance, false, true});
      }
      values[0] = original;
    }
  }

  /// A source that is read often may feed a sum or fill a table, so each gives its largest value throughout
  /// once, and its least, and values that all differ.
  void saturate(const Trace& trace) {
    for (SourceId source = 0; source < trace.inputs.counts.size(); ++source) {
      if (trace.inputs.counts[source] < 8 || !saturated_.insert(source).second) continue;
      Plan plan = trace.inputs.plan_for(trace.inputs.values, {.has_terms = false});
      for (const Integer& extreme : {Integer::power_of_two(120), -Integer::power_of_two(120)}) {
        plan.values[source] = {Value::of(extreme)};
        jobs_.push_back({plan, std::min(4 * trace.work, budget_ / 16) + first_allowance});
      }
      plan.values[source].clear();
      for (int step = 0; step < ramp_length; ++step) plan.values[source].push_back(Value::of(step));
      jobs_.push_back({plan, std::min(4 * trace.work, budget_ / 16) + first_allowance});
    }
  }

  /// A source with few values often gives a length, and there is more to steer in a long text.
  void stretch(const Trace& trace) {
    const Inputs& inputs = trace.inputs;
    for (std::size_t index = 0; index < inputs.values.size(); ++index) {
      const Domain& domain = inputs.domains[index];
      if (domain.type.is_floating() || domain.high < 2 || domain.high > max_stretched ||
          inputs.counts[inputs.sources[index]] >= 8 || !stretched_.insert(inputs.sources[index]).second)
        continue;
      std::vector<Value> values(inputs.values.begin(), inputs.values.begin() + index);
      values.push_back(Value::of(std::min<Integer>(domain.high, stretched_length)));
      jobs_.push_back({inputs.plan_for(values), std::min(trace.work, max_steered_run) + 4 * first_allowance});
    }
  }

  bool was_run(const Job& job) {
    std::uint64_t hash = scramble(job.plan.seed, job.plan.has_terms ? 1 : 0);
    for (SourceId source = 0; source < job.plan.values.size(); ++source) {
      work_ += job.plan.values[source].size() / 8;
      for (const Value& value : job.plan.values[source])
        hash = scramble(scramble(hash, source),
                        std::bit_cast<std::uint64_t>(value.real + value.number.to_double()));
    }
    std::uint64_t& allowance = allowances_[hash];
    return std::exchange(allowance, std::max(allowance, job.allowance)) >= job.allowance && !job.is_repeat;
  }

  Job next_job() {
    while (!jobs_.empty() && (turns_ + 1) % 4 != 0 && was_run(jobs_.front())) jobs_.pop_front();
    if (!jobs_.empty() && ++turns_ % 4 != 0) {
      Job job = std::move(jobs_.front());
      jobs_.pop_front();
      return job;
    }
    const Plan random{.seed = roll(), .has_terms = false};
    if (corpus_.empty() || roll() % 4 == 0) return {random, allowance_};
    // The later ancestors have got further.
    const std::size_t age = roll() % corpus_.size() >> roll() % 3;
    const auto& [inputs, length] = corpus_[corpus_.size() - 1 - age];
    if (roll() % 4 == 0) {
      const std::size_t kept = roll() % inputs.values.size() >> roll() % std::bit_width(inputs.values.size());
      return {inputs.plan_for(std::span(inputs.values).first(kept), random),
              std::max(allowance_, std::min(2 * length, budget_ / 16))};
    }
    Plan plan = inputs.plan_for(inputs.values, random);
    do {
      plan.drawn = roll() % plan.values.size();
    } while (plan.values[*plan.drawn].empty());
    plan.values[*plan.drawn].clear();
    return {std::move(plan), std::max(allowance_, std::min(2 * length, budget_ / 16))};
  }

  std::optional<Story> replay(const Plan& plan, ir::CheckId check, std::uint64_t allowance) {
    Narrator narrator(bench_.atlas.program, check);
    work_ += Machine(bench_, plan, {allowance, allowance}, &narrator).run().work + 100;
    return std::move(narrator).finish();
  }

  void confirm(const Trace& trace, const Failure& failure) {
    unsigned& tellings = tellings_[failure.check];
    if (tellings == max_tellings) return;
    const std::uint64_t allowance = 2 * trace.work + 100;
    Plan plan = trace.inputs.plan_for(Solver(trace, work_).simplify(failure));
    std::optional<Story> story = replay(plan, failure.check, allowance);
    if (!story || !story->is_detectable) {
      Plan whole = trace.inputs.plan_for(trace.inputs.values);
      if (std::optional<Story> other = replay(whole, failure.check, allowance);
          other && (!story || other->is_detectable)) {
        plan = std::move(whole);
        story = std::move(other);
      }
    }
    if (!story) return;
    // Inputs that play no part should not look as if they did.
    for (std::vector<Value>& values : plan.values) {
      const bool is_plain = std::ranges::none_of(values, &Value::is_true);
      if (is_plain || trace.work > remaining() / 32) continue;
      std::vector<Value> removed = std::exchange(values, {});
      std::optional<Story> plainer = replay(plan, failure.check, allowance);
      if (plainer && (plainer->is_detectable || !story->is_detectable)) {
        story = std::move(plainer);
      } else {
        values = std::move(removed);
      }
    }
    const bool is_reproducible = story->can_be_forced && story->is_detectable;
    const bool may_improve = story->can_be_forced && !story->is_detectable &&
                             bench_.atlas.program.checks[failure.check].kind == CheckKind::bounds;
    if (tellings == 0 || is_reproducible) bench_.stories.insert_or_assign(failure.check, std::move(*story));
    tellings = may_improve ? tellings + 1 : max_tellings;
    if (tellings == max_tellings) --unsettled_;
  }

  bool is_wanted(const Fork& fork) const {
    if (fork.kind == Fork::Kind::check) return !bench_.stories.contains(fork.target);
    return fork.kind == Fork::Kind::passage || !bench_.is_covered[fork.target];
  }

  /// For each target, tries its last fork in this run, and then its first.
  void steer(const std::shared_ptr<const Trace>& trace, bool is_fruitful) {
    if (trace->forks.empty()) return;
    work_ += trace->forks.size();
    Solver solver(*trace, work_);
    std::map<Target, std::pair<const Fork*, const Fork*>> ends;
    for (const Fork& fork : trace->forks) {
      if (studied_.emplace(fork.kind, fork.target).second) solver.learn_boundaries(fork, bench_.sources);
      if (is_wanted(fork))
        ends.try_emplace({fork.kind, fork.target}, &fork, &fork).first->second.second = &fork;
    }
    for (const auto& [target, forks] : ends) {
      const bool is_check = target.first == Fork::Kind::check;
      const bool is_nearer = is_fruitful && is_check && trace->approaches.contains(target.second);
      // What has often come to nothing is tried ever more seldom.
      const unsigned turn = ++guesses_[target];
      const unsigned turns = is_check || (is_fruitful && !followed_.contains(target)) ? 20 : 3;
      if (work_ >= budget_ || (!is_nearer && turn > turns && !std::has_single_bit(turn))) continue;
      const auto [first, last] = forks;
      if (follow(*trace, *last, solver.try_boundaries(*last)) ||
          (first != last && follow(*trace, *first, solver.try_boundaries(*first)))) {
        followed_.insert(target);
        continue;
      }
      // Much of a path does not matter, such as on which side of a keyword a text sorts (Yun et al., 2018).
      if (turn == 1) follow(*trace, *last, solver.ignore_path(*last));
      if ((is_nearer || turn == 1) && solver.is_intricate(*last))
        questions_.insert_or_assign(target, Question{trace, last});
    }
    for (const auto& [check, forks] : trace->approaches)
      if (is_fruitful && !bench_.stories.contains(check) && jobs_.size() < 2 * turned_branches)
        turn_last_branches(*trace, solver, forks);
  }

  bool follow(const Trace& trace, const Fork& fork, const std::optional<std::vector<Value>>& values) {
    if (!values) return false;
    Job job{trace.inputs.plan_for(*values), std::min(trace.work, max_steered_run) + first_allowance};
    jobs_.insert(fork.kind == Fork::Kind::check ? jobs_.begin() : jobs_.end(), std::move(job));
    return true;
  }

  /// Z3 is asked when the cheap ways have stalled, about checks first. It gets at most half the budget.
  void ask_next_question() {
    std::erase_if(questions_, [&](const auto& entry) { return !is_wanted(*entry.second.fork); });
    if (questions_.empty() || smt_work_ >= budget_ / 2) return;
    const Question question = questions_.extract(questions_.begin()).mapped();
    const std::uint64_t before = work_;
    follow(*question.trace, *question.fork, Solver(*question.trace, work_).ask(smt_, *question.fork));
    smt_work_ += work_ - before;
  }

  /// What kept a run from failing is often decided just before or after. The later inputs stay.
  void turn_last_branches(const Trace& trace, Solver& solver, std::size_t nearest) {
    const std::size_t forks = std::min(nearest + 2, trace.forks.size());
    std::set<std::uint32_t> turned;
    for (std::size_t back = 1; back <= forks && back < 8 * turned_branches && turned.size() < turned_branches;
         ++back) {
      const std::size_t index = forks - back;
      const Fork& fork = trace.forks[index];
      if (fork.kind != Fork::Kind::branch || !turned.insert(fork.target).second) continue;
      std::optional<std::vector<Value>> values = solver.try_boundaries(fork);
      if (!values) continue;
      values->insert(values->end(), trace.inputs.values.begin() + fork.inputs, trace.inputs.values.end());
      jobs_.push_back(
          {trace.inputs.plan_for(*values), std::min(trace.work, max_steered_run) + first_allowance});
    }
  }

  Workbench bench_;
  std::uint64_t budget_;
  std::size_t unsettled_;
  std::uint64_t work_ = 0;
  std::uint64_t smt_work_ = 0;
  std::uint64_t turns_ = 0;
  std::uint64_t allowance_ = first_allowance;  ///< Grows while runs are cut short.
  unsigned idle_ = 0;
  std::uint64_t last_find_ = 0;  ///< The work up to then, without that of Z3.
  std::uint64_t rolls_ = 0;
  Smt smt_;
  std::deque<Job> jobs_;
  std::vector<Ancestor> corpus_;
  std::set<Target> studied_;
  std::set<Target> followed_;
  std::set<SourceId> saturated_;
  std::set<SourceId> stretched_;
  std::map<std::pair<SourceId, ir::CheckId>, unsigned> leaps_;
  std::map<std::uint64_t, std::uint64_t> allowances_;  ///< Of the plans that were run, by their hashes.
  std::map<Target, unsigned> guesses_;
  std::map<Target, Question> questions_;
  std::map<ir::CheckId, unsigned> tellings_;
};

}  // namespace

std::map<ir::CheckId, Story> search(const Atlas& atlas, std::uint64_t budget,
                                    const std::function<bool()>& must_stop) {
  return Search(atlas, budget).run(must_stop);
}

}  // namespace stratify::refute
