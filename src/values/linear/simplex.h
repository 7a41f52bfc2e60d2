#pragma once

#include "values/linear/form.h"
#include "values/store/runs.h"

namespace stratify::values {

/// Some facts, and the ranges of their terms.
struct System {
  std::span<const Fact> facts;
  std::span<const Fact> more;
  const Spans& spans;
  Machine& machine;

  /// A lower bound of a small form: the best, or one that is at least `enough`. It is `Ints::infinity` if the
  /// facts contradict each other.
  Wide least(const Form& form, Wide enough = Ints::infinity) const;
  bool implies(const Form& not_negative) const { return least(not_negative, 0) >= 0; }
  bool implies(const Fact& fact) const {
    if (fact.is_disequality) return implies(fact.form - 1) || implies(-fact.form - 1);
    return implies(fact.form) && (!fact.is_equality || implies(-fact.form));
  }
  /// Empty if the facts contradict each other.
  Ints range(const Form& form) const;
};

}  // namespace stratify::values
