#pragma once

#include "inference/machine.h"

namespace stratify::inference {

/// A condition on one or two terms.
struct Bound {
  enum class Kind { at_most, at_least, not_zero, multiple_of };

  Kind kind;
  std::size_t term;
  Number limit = 0;
  /// Then the bound is on `term + factor * other`.
  std::optional<std::size_t> other;
  int factor = 0;
  ir::CheckId check = ir::none;  ///< That a run failed without it.

  bool holds(const std::vector<Number>& values) const;
  TermSet terms() const { return only(term) | (other ? only(*other) : 0); }
  std::string text(const Inputs& inputs) const;
};

struct Observation {
  Sample sample;
  Run run;
};

/// The runs of one entry point, and the bounds that its terms need.
class Experiment {
 public:
  Experiment(Machine& machine, const frontend::Interface& interface, const frontend::EntryPoint& entry);

  /// Runs it on random inputs, and adds a bound for each failure that one explains.
  void explore();
  /// Small values within the bounds; nothing if none were found.
  std::optional<Sample> draw();
  void add(const Bound& bound);
  /// Drops the observations that do not keep the bound.
  void forget_outside(const Bound& bound);
  /// Keeps the run if it returns.
  Run observe(const Sample& sample);
  /// Whether the entry point tests the pointer, and was not seen to need it.
  bool allows_null(std::size_t region);
  /// The union of a set over the observations.
  TermSet all(TermSet Run::* member) const;
  bool any(std::size_t region, bool Usage::* member) const;

  Machine& machine;
  const Inputs inputs;
  TermSet numbers = ~TermSet{0};  ///< Without the first elements of arrays.
  std::vector<Bound> bounds;
  std::vector<Observation> observations;
  std::set<std::size_t> cursors;  ///< Of all runs.

 private:
  Number small_value(const Term& term, Number largest);
  Number extreme_value(const Term& term);
  /// Whether the failure of `run` goes away once `sample` is changed to these values.
  bool is_avoided(Sample sample, const Run& run,
                  std::initializer_list<std::pair<std::size_t, Number>> changes);
  bool explain(const Sample& sample, const Run& run, std::size_t term);
  std::vector<Bound> bounds_at(const Sample& sample, const Run& run, std::size_t term, Number good,
                               Number bad);

  std::minstd_rand random_;
  std::map<ir::CheckId, unsigned> attempts_;
};

}  // namespace stratify::inference
