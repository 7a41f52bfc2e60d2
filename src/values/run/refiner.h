#pragma once

#include "values/run/evaluator.h"

namespace stratify::values {

/// Narrows a state to the executions in which an expression has certain values. Each function gives false if
/// none is left.
class Refiner {
 public:
  explicit Refiner(const Evaluator& evaluator) : evaluator_(evaluator) {}

  bool assume(const Node& condition, bool outcome);
  bool narrow(const Node& node, const Ints& allowed);
  bool narrow(const Node& node, const Value& allowed);
  /// Carries what has been learnt to the other side of each equality.
  bool propagate(const std::vector<Equality>& equalities);

 private:
  bool assume_comparison(const Node& node, bool outcome);
  bool assume_pointers(const Node& node, bool outcome);
  bool assume_same_object(const Node& node);
  bool assume_either(const Node& node, bool outcome);
  bool narrow_conversion(const Node& node, const Ints& allowed);
  bool narrow_arithmetic(const Node& node, const Ints& allowed);
  bool narrow_step(const Node& node, const Value& allowed);
  bool narrow_cell(const Node& node, const Value& allowed);
  bool narrow_variable(const Node& node, const Value& allowed);

  Evaluator evaluator_;
  bool has_changed_ = false;
};

}  // namespace stratify::values
