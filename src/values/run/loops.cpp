// The loops of `Flow`.

#include "values/run/flow.h"
#include "values/run/trips.h"

namespace stratify::values {
namespace {

/// Within more loops that are being widened, a loop resumes from its last result, so that the cost is not
/// exponential in the depth.
constexpr unsigned most_fresh_loops = 2;
/// After its delay, so many changes of a state are widened with care. After twice as many, objects keep their
/// cells.
constexpr unsigned careful_changes = 14;
/// An ascent that has cost so many allowances is hurried: it has fewer such changes, and no descent.
constexpr std::uint64_t care = 8;
constexpr std::uint64_t least_care = 1000;
constexpr unsigned hurried_changes = 3;
constexpr unsigned changes_with_new_facts = 3;

/// Raises a count for as long as it lives.
class Nesting {
 public:
  explicit Nesting(unsigned& count) : count_(++count) {}
  Nesting(const Nesting&) = delete;
  Nesting& operator=(const Nesting&) = delete;
  ~Nesting() { --count_; }

 private:
  unsigned& count_;
};

bool is_covered(const State& state, const States& by, const Uses& uses, Round& round) {
  return std::ranges::any_of(by, [&](const State& other) { return other.includes(state, uses, round); });
}

}  // namespace

/// The states at the head of a loop while they grow.
class Flow::Ascent {
 public:
  Ascent(Round& round, const Block& head, Repetition place, Partition partition, States first)
      : round_(round),
        head_(head),
        place_(place),
        partition_(partition),
        states_(std::move(first)),
        progress_(states_.size()) {}

  const States& states() const { return states_; }
  bool has_extrapolated() const { return has_extrapolated_; }
  /// Whether the ascent has so far cost little, by the loop's allowance.
  bool has_time() const {
    return round_.machine.steps - start_ <= care * std::max(round_.allowance_of(place_), least_care);
  }
  bool is_all_new() const { return std::ranges::all_of(progress_, &Progress::is_new); }
  void renew_all() {
    for (Progress& progress : progress_) progress.is_new = true;
  }

  /// Those that have changed since they were last run.
  States take_new() {
    States fresh;
    for (std::size_t index = 0; index < states_.size(); ++index) {
      if (std::exchange(progress_[index].is_new, false)) fresh.push_back(states_[index]);
    }
    return fresh;
  }

  /// True if it was merged for lack of room.
  bool add(const State& arrival) {
    Machine& machine = round_.machine;
    if (states_.size() + partition_.width > 2 && is_covered(arrival, states_, head_.uses, round_))
      return false;
    const Partition::Choice choice =
        partition_.choose(std::span(states_.data(), states_.size()), arrival, head_.uses, machine);
    if (choice.partner == nullptr) {
      states_.push_back(arrival);
      progress_.emplace_back();
      return false;
    }
    Progress& progress = progress_[choice.partner - states_.data()];
    const bool has_time = this->has_time();
    const unsigned delay = has_time && !round_.is_hasty() ? round_.plan.delay : 0;
    const bool is_careful = progress.changes < (has_time ? delay + careful_changes : hurried_changes);
    const unsigned patience = progress.changes < delay ? Value::most_growths + 1
                              : is_careful && has_time ? 1
                                                       : 0;
    const bool keeps_shape = progress.changes > (has_time ? 2 * careful_changes : 3 * hurried_changes);
    const Widening widening{is_careful ? &round_.landmarks : nullptr,
                            head_.origin,
                            patience,
                            keeps_shape,
                            keeps_shape ? nullptr : &round_.object_landmarks.by_family(),
                            progress.changes < delay + changes_with_new_facts};
    if (!choice.partner->absorb(arrival, head_.uses, round_, &widening)) return false;
    // All arrivals of one pass count as one change.
    if (!std::exchange(progress.is_new, true)) ++progress.changes;
    has_extrapolated_ = has_extrapolated_ || widening.has_extrapolated;
    return choice.is_forced;
  }

 private:
  struct Progress {
    bool is_new = true;
    unsigned changes = 0;
  };

  Round& round_;
  const Block& head_;
  Repetition place_;
  std::uint64_t start_ = round_.machine.steps;
  Partition partition_;
  States states_;
  std::vector<Progress> progress_;
  bool has_extrapolated_ = false;
};

/// Applies what the relational strata have proved of the loop. False if nothing is left.
bool Flow::confine(const Block& head, State& state) const {
  const auto found = round_.subject.bounds.find(head.source_loop);
  if (found == round_.subject.bounds.end()) return true;
  return std::ranges::all_of(found->second, [&](const auto& bound) {
    const VarId rank = round_.subject.library.rank(bound.first);
    if (!contains(head.live, rank)) return true;
    Value& slot = state.slots[code_.variables[rank].id];
    slot = meet(slot, Value::of(bound.second));
    return !slot.is_empty();
  });
}

States Flow::iterate(const Loop& loop, States states) {
  if (!round_.subject.bounds.empty()) {
    const auto is_empty = [&](State& state) { return !confine(code_.blocks[loop.head], state); };
    states.erase(std::remove_if(states.begin(), states.end(), is_empty), states.end());
  }
  const std::uint64_t start = round_.machine.steps;
  run_blocks(loop.head, std::move(states));
  run_between(loop.head + 1, loop.end);
  round_.last_cost(code_.blocks[loop.head].origin) = round_.machine.steps - start;
  return take(loop.head);
}

void Flow::run_loop(std::uint32_t head) {
  Loop loop{head, code_.blocks[head].end, loop_, {code_.blocks[head].origin, call_.chain}};
  loop_ = &loop;
  const Nesting repetition(round_.repetitions);
  States current = take(head);
  const auto is_inside = [&](const Waiting& one) { return one.position > head && one.position < loop.end; };
  if (std::ranges::any_of(waiting_, is_inside)) current = iterate(loop, std::move(current));
  current = unroll(loop, std::move(current));
  if (!current.empty()) widen(loop, std::move(current));
  loop_ = loop.outer;
}

States Flow::unroll(Loop& loop, States current) {
  const Block& head = code_.blocks[loop.head];
  const std::uint64_t start = round_.machine.steps;
  // An endless loop is noticed when it comes back to an earlier state, as in Brent's algorithm.
  States earlier;
  std::uint64_t version = round_.version;
  unsigned undecided = 0;
  for (std::uint64_t count = 1; !current.empty(); ++count) {
    // An iteration that is known to cost more than the whole allowance is not even begun.
    const std::uint64_t spent = count == 1 ? round_.last_cost(head.origin) : round_.machine.steps - start;
    const bool is_decided = undecided <= round_.undecided_iterations();
    if (spent >= round_.allowance_of(loop.place) || !is_decided) {
      loop.unrolled = is_decided ? spent + 1 : 0;
      loop.iteration = count == 1 ? 0 : spent / (count - 1);
      break;
    }
    if (undecided > 0 || (count >= 16 && std::has_single_bit(count))) {
      earlier = current;
      version = round_.version;
    }
    current = iterate(loop, std::move(current));
    if (std::exchange(loop.was_left, false) || !head.has_exit) ++undecided;
    if (version != round_.version || earlier.empty()) continue;
    const auto is_old = [&](const State& state) { return is_covered(state, earlier, head.uses, round_); };
    current.erase(std::remove_if(current.begin(), current.end(), is_old), current.end());
  }
  return current;
}

/// Adds what the loop changed the last time to a new entry.
void Flow::resume(State& state, const Result& last, const Uses& uses) {
  for (Slot slot = 0; slot < uses.size(); ++slot) {
    if (uses[slot].bytes != 0 && last.invariant.slots[slot] != last.entry.slots[slot])
      absorb(state.slots[slot], last.invariant.slots[slot], 0, nullptr);
  }
  last.entry.memory.compare(
      last.invariant.memory, [&](ObjectId id, const Object*, const Shared<Object>& changed) {
        if (Shared<Object> object = state.memory[id]; absorb(object, changed, round_.machine, nullptr))
          state.memory.place(id) = std::move(object);
        return true;
      });
  state.fates.absorb(last.invariant.fates);
}

void Flow::widen(const Loop& loop, States entry) {
  const Block& head = code_.blocks[loop.head];
  const Nesting widened(round_.widened_loops);
  round_.summaries.push_back(head.origin);
  // What leaves the loop in a pass, and what fails there, counts only if no later pass replaces that one.
  const auto left_earlier = std::exchange(waiting_, {});
  const std::uint32_t outer_failures = round_.failures.open();
  const auto take_back = [&] {
    waiting_.clear();
    round_.failures.take_back();
  };

  // The passes over threads count as a loop around all others.
  const unsigned depth =
      round_.widened_loops - (round_.subject.library.has_threads() && round_.widened_loops > 1 ? 1 : 0);
  const bool resumes = round_.is_desperate() || depth > most_fresh_loops;
  const auto last = resumes ? results_.find(loop.head) : results_.end();
  States first = entry;
  if (last != results_.end()) {
    for (State& state : first) resume(state, last->second, head.uses);
  }
  Ascent ascent(round_, head, loop.place,
                {round_.is_hasty() ? 1 : loop_width(), round_.plan.partition.reason}, std::move(first));
  States arrivals;
  bool has_run_all = false;
  Trips trips;
  for (bool is_first = true;; is_first = false) {
    const bool is_all = ascent.is_all_new();
    States fresh = ascent.take_new();
    if (fresh.empty()) break;
    has_run_all = is_all;
    if (is_all) take_back();
    if (depth == 1) round_.landmarks.clear();
    const std::uint64_t version = round_.version;
    arrivals = iterate(loop, std::move(fresh));
    if (is_first && !arrivals.empty()) trips.note_step(entry[0], arrivals[0], head.uses);
    for (const State& arrival : arrivals) {
      if (ascent.add(arrival)) round_.findings.crowded.insert(code_.function);
    }
    if (version != round_.version) ascent.renew_all();
  }
  if (resumes && ascent.states().size() == 1)
    results_.insert_or_assign(loop.head, Result{entry[0], ascent.states()[0]});

  // The states are now sound, and so is what one more pass makes of them.
  States sound = ascent.states();
  const bool is_loose = ascent.has_extrapolated() || last != results_.end();
  const unsigned descents = !is_loose || !ascent.has_time() ? 0 : resumes ? 1 : round_.plan.descents;
  Cut& cut = round_.findings.cut_short[loop.place];
  if (is_loose && !ascent.has_time()) cut.add(round_.last_cost(head.origin), 0);
  if (descents > 0 && !has_run_all) arrivals = iterate(loop, sound);
  for (unsigned descent = 0; descent < descents; ++descent) {
    States next = entry;
    for (State& arrival : arrivals) add(next, std::move(arrival), head.uses, loop_width());
    if (std::ranges::all_of(sound,
                            [&](const State& state) { return is_covered(state, next, head.uses, round_); }))
      break;
    take_back();
    sound = next;
    arrivals = iterate(loop, std::move(next));
  }

  round_.failures.close(outer_failures);
  round_.summaries.pop_back();
  for (Waiting& exit : std::exchange(waiting_, left_earlier)) {
    for (State& state : exit.states) {
      trips.note_exit(state);
      deliver(exit.position, std::move(state));
    }
  }
  // The early iterations may be costly, as the cache fills, and the widened ones, as paths multiply.
  const std::uint64_t iteration = round_.last_cost(head.origin);
  if (loop.unrolled != 0)
    cut.add(loop.unrolled,
            trips.least() * (loop.iteration == 0 ? iteration : std::min(iteration, loop.iteration)));
}

}  // namespace stratify::values
