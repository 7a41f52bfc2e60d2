#pragma once

#include <cstdint>
#include <functional>
#include <vector>

#include "analysis/relational/state.h"

namespace stratify::analysis {

/// A union of a few states. Between loop heads, different paths stay apart while there is room. At a head
/// there is one case for each part of a partition, and each is joined and widened with its own kind.
class Cases {
 public:
  struct Case {
    State state;
    std::uint64_t key = 0;  ///< The part of the last head's partition that it comes from.
    unsigned age = 0;       ///< How often it grew there.
  };

  /// No state, and room for `width` cases.
  static Cases loose(std::size_t width) { return Cases(width); }
  /// No state, and room for one case of each key.
  static Cases keyed() { return Cases(0); }
  static Cases of(State state);

  bool is_bottom() const { return cases_.empty(); }
  const std::vector<Case>& cases() const { return cases_; }
  /// Moves the cases to `taken`, whose storage it reuses, and leaves room for `width` new ones.
  void empty_into(std::vector<Case>& taken, std::size_t width) {
    taken.clear();
    cases_.swap(taken);
    width_ = width;
  }
  std::size_t weight() const;

  void add(Case&& added);
  /// The cases, each changed by a function.
  Cases map(const std::function<State(const State&)>& change) const;
  /// One state that includes them all. Requires a case.
  State hull() const;

  friend bool leq(const Cases& a, const Cases& b);
  friend Cases meet(const Cases& a, const Cases& b);
  /// `next`, with each case that is not within that of its key in `current` replaced by `bound(old, new)`.
  friend Cases extrapolate(const Cases& current, Cases next,
                           const std::function<State(const Case&, const State&)>& bound);

 private:
  explicit Cases(std::size_t width) : width_(width) {}

  std::vector<Case> cases_;
  std::size_t width_;
};

Cases extrapolate(const Cases& current, Cases next,
                  const std::function<State(const Cases::Case&, const State&)>& bound);
Cases join(Cases a, const Cases& b);
Cases widen(const Cases& a, const Cases& b);
Cases project(const Cases& a, const VarSet& variables);

}  // namespace stratify::analysis
