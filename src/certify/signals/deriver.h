#pragma once

#include "certify/signals/filters.h"

namespace stratify::certify::signals {

/// Derives the range of a node from what is known of earlier evaluations: of other nodes, or of itself in
/// earlier turns. So if some ranges are only supposed, all that follows holds until the first of them fails.
class Deriver {
 public:
  /// Far forms cost more, and pass through stored values outside cycles.
  Deriver(const Dataflow& flow, NodeRanges& known, bool goes_far, Work& work)
      : flow_(flow),
        known_(known),
        goes_far_(goes_far),
        forms_(flow, known, work),
        filters_(flow, known, forms_, goes_far, work) {}

  /// Never reads the node's own range for the evaluation at hand. Without `uses_filters`, states count by
  /// their ranges alone.
  Range derive(NodeId id, bool uses_filters);
  /// The values of a state, by induction over the turns of its loop.
  Range lasting(NodeId state);
  bool may_fail(const Dataflow::Test& test);

  /// Lets filters profit from ranges that have narrowed.
  void refresh() { filters_.forget(); }
  /// Drops what rests on the range of this node, which was wrongly supposed.
  void retract(NodeId id);

 private:
  /// A state that is the sum of a table's elements, give or take a bounded offset.
  struct RunningSum {
    ir::Expr summary;
    Enclosure without_one;  ///< The state less any one element.
  };
  struct Question {
    Reach reach;
    bool uses_filters;
  };

  Question question_for(NodeId id, bool uses_filters) const;
  std::vector<Form> gaps_for(const Form& form, const Reach& reach, Context& context) const;
  Enclosure bound(const Form& form, const Question& question, Context& context);
  Range tight(const ir::Expr& term, const Question& question, Context& context);
  Range operation(NodeId id, const Question& question, Context& context);
  Enclosure quotient(const ir::Expr& division, const Enclosure& divisor, const Question& question,
                     Context& context);
  bool may_be(const ir::Expr& condition, bool truth, const Question& question, Context& context);
  /// Raises `limit` until `sign * state <= limit` implies the same of `next`.
  void raise(double& limit, NodeId state, double sign, const ir::Expr& next, Context& context,
             unsigned& allowance);
  /// An upper bound on `sign * state`, once it is rounded up to the state's type.
  double limit_of(NodeId state, double sign);
  Enclosure running_sum(NodeId state, Context& entry, Context& end);

  const Dataflow& flow_;
  NodeRanges& known_;
  bool goes_far_;
  Forms forms_;
  Filters filters_;
  std::map<NodeId, RunningSum> running_sums_;
};

}  // namespace stratify::certify::signals
