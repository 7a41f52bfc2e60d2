#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>

namespace stratify::domains {

/// The operations on machine words that the domains have done on this thread. It only grows, and no domain
/// reads it: a caller takes differences, to know what its operations really cost.
inline std::uint64_t& odometer() {
  thread_local std::uint64_t steps = 0;
  return steps;
}

/// What one operation of a native domain may cost. Past it the result is coarser, and still sound.
struct Budget {
  /// The work of one exact attempt, in operations on machine words.
  std::uint32_t steps = 600'000;
  /// The most constraints, and the most generators, that a block of a polyhedron may have.
  std::uint32_t rows = 400;
  /// The widest coefficient that a block of a polyhedron may have.
  std::uint32_t bits = 256;

  /// A budget for a run that must stay within `mib` mebibytes.
  static Budget for_memory(std::size_t mib) {
    Budget budget;
    budget.rows = static_cast<std::uint32_t>(std::clamp<std::size_t>(mib / 4, 16, budget.rows));
    return budget;
  }
};

/// Abandons an exact attempt. It never leaves the operation that made the attempt.
struct Exhausted {};

/// What is left of a budget during one operation.
class Work {
 public:
  explicit Work(const Budget& budget) : budget_(budget), left_(budget.steps) {}

  void spend(std::size_t steps) {
    odometer() += steps;
    left_ -= static_cast<std::int64_t>(steps);
    if (is_spent()) throw Exhausted();
  }
  bool is_spent() const { return left_ < 0; }
  void require_rows(std::size_t rows) const {
    if (rows > budget_.rows) throw Exhausted();
  }
  void require_bits(std::size_t bits) const {
    if (bits > budget_.bits) throw Exhausted();
  }

 private:
  Budget budget_;
  std::int64_t left_;
};

}  // namespace stratify::domains
