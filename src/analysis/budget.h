#pragma once

#include <atomic>
#include <chrono>
#include <cstdint>

#include "domains/budget.h"
#include "stratify/options.h"

namespace stratify::analysis {

using Clock = std::chrono::steady_clock;

/// Thrown to abandon one attempt. Nothing that it computed is used.
struct Abandoned {};

/// The limits that the user set on the whole run. Shared by all threads.
class Limits {
 public:
  Limits(const Options& options, Clock::time_point start) : options_(options), start_(start) {}

  /// Looks at the clock, the memory and the interrupt flag. Once true, it stays so.
  bool are_reached();
  bool were_reached() const { return were_reached_; }

 private:
  const Options& options_;
  Clock::time_point start_;
  std::atomic<bool> were_reached_ = false;
};

/// The work that one attempt may do. It counts steps and not time, so results are the same on every machine
/// and for any number of threads. A step is about one node of an expression evaluated on intervals.
class Budget {
 public:
  static constexpr std::uint64_t unlimited = UINT64_MAX;

  Budget(Limits& limits, std::uint64_t steps) : limits_(limits), steps_(steps) {}

  /// Also charges what the domains have done since the last call, which must be on the same thread. Throws
  /// `Abandoned` past the budget or a limit of the run.
  void spend(std::uint64_t steps) {
    own_steps_ += steps;
    spent_ = own_steps_ + (domains::odometer() - first_reading_) / words_per_step;
    if (spent_ > steps_) throw Abandoned{};
    if (spent_ < next_look_) return;
    next_look_ = spent_ + steps_between_looks;
    if (limits_.are_reached()) throw Abandoned{};
  }
  std::uint64_t spent() const { return spent_; }
  bool is_unlimited() const { return steps_ == unlimited; }
  /// An unlimited budget under the same limits of the run, for the calling thread.
  Budget unlimited_sibling() const { return {limits_, unlimited}; }

 private:
  static constexpr std::uint64_t steps_between_looks = 2000;
  static constexpr std::uint64_t words_per_step = 12;

  Limits& limits_;
  std::uint64_t steps_;
  std::uint64_t first_reading_ = domains::odometer();
  std::uint64_t own_steps_ = 0;
  std::uint64_t spent_ = 0;
  std::uint64_t next_look_ = 0;
};

}  // namespace stratify::analysis
