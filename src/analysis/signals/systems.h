#pragma once

#include <memory>

#include "analysis/signals/filter.h"
#include "analysis/signals/form.h"

namespace stratify::analysis::signals {

/// Finds the linear filters among the delays of a circuit, from how each depends on the others.
class Systems {
 public:
  explicit Systems(const Ranges& ranges) : ranges_(ranges) {}

  /// The values of a form, with the delays that make up a filter taken together.
  Span values(const Form& form);
  /// Drops what was found from ranges that are on trial.
  void end_trial() { on_trial_ = {}; }
  /// The radius of a pole that is not inside the unit circle, if the delay was found to have one.
  std::optional<double> instability(Signal delay) const;

 private:
  using Delays = std::vector<Signal>;  ///< Sorted.
  using Weights = std::map<Signal, Form::Term>;
  /// Each is smaller than the one before, and so less likely to switch between matrices.
  enum class Scope { all_upstream, with_delay_lines, own_feedback };

  struct Cache {
    std::map<Signal, Delays> sources;
    std::map<Signal, Delays> feedback;
    std::map<std::pair<Delays, bool>, std::optional<Filter>> filters;
  };
  struct Mode {
    std::vector<MatrixEntry> matrix;
    Filter::Disturbance disturbance;
  };

  Cache& cache_for(Signal delay);
  /// The delays of the same clock that reach the signal through linear gates and choices.
  Delays linear_sources(Signal signal, std::uint32_t clock, const Linearizer::Stop& stop) const;
  const Delays& sources(Signal delay);
  /// The delays on a linear cycle with this one.
  const Delays& feedback(Signal delay);
  std::optional<Delays> members(const Weights& weights, Scope scope);
  bool explore(const Delays& members, const Linearizer::Stop& stop, const Context& context,
               std::vector<Mode>& modes) const;
  std::optional<Filter> build(const Delays& members, bool is_whole);
  const std::optional<Filter>& filter_of(const Delays& members, bool is_whole);
  /// Whether the delay's own cycle, if it is on one, is a stable filter.
  bool is_linear(Signal delay);
  std::optional<Span> reach(const Weights& weights, Scope scope);
  Span reach(const Weights& weights);

  const Ranges& ranges_;
  Cache settled_;
  Cache on_trial_;
  std::map<Signal, double> unstable_;
  std::map<Signal, unsigned> failures_;  ///< To take in all that is upstream, on trial.
};

}  // namespace stratify::analysis::signals
