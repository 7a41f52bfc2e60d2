#pragma once

#include "certify/signals/forms.h"
#include "certify/signals/response.h"

namespace stratify::certify::signals {

/// Reads linear recurrences off the states of loops.
class Filters {
 public:
  Filters(const Dataflow& flow, NodeRanges& known, const Forms& forms, bool goes_far, Work& work)
      : flow_(flow), known_(known), forms_(forms), goes_far_(goes_far), work_(work) {}

  /// The values of a form, with the states of each loop taken together.
  Enclosure values(const Form& form, Context& context);
  /// The values of one state, which is real.
  Enclosure values(NodeId state);
  /// Drops all that was derived from the ranges.
  void forget() { filters_.clear(); }

 private:
  using Weights = std::map<NodeId, Enclosure>;

  /// What counts as part of a filter, beside the cycles of the states that are asked about. The less, the
  /// less likely it is to switch between matrices.
  enum class Scope { all_upstream, delay_lines, nothing_else };

  struct Filter {
    VarSet states;
    Recurrence recurrence;
  };

  /// The next values of the states, in each case of a turn. Adds the states that they turn out to need.
  std::vector<std::pair<std::vector<Form>, Context>> steps(VarSet& states, Scope scope) const;
  std::optional<Recurrence::Disturbance> start_of(const VarSet& states) const;
  std::optional<Filter> build(VarSet states, Scope scope) const;
  std::optional<Enclosure> together(const Weights& weights, Scope scope);
  Enclosure within_loop(const Weights& weights);

  const Dataflow& flow_;
  NodeRanges& known_;
  const Forms& forms_;
  bool goes_far_;
  Work& work_;
  std::map<std::pair<VarSet, Scope>, std::optional<Filter>> filters_;
};

}  // namespace stratify::certify::signals
