#pragma once

#include "values/relate/linearizer.h"

namespace stratify::values {

/// Some bytes that a statement reads or writes.
struct Stretch {
  Value pointer;
  std::optional<Linearizer::Place> place;
  Ints lengths;
  std::optional<Form> length;

  std::optional<Form> end() const {
    return place && length ? std::optional(place->offset + *length) : std::nullopt;
  }
};

/// Whether an object changes only by what this thread is seen to write.
bool is_undisturbed(ObjectId id, const Round& round);
/// The same of an object that has a single instance, so that its cells can be named.
bool is_private(ObjectId id, const State& state, Round& round);

/// Follows how far arrays are initialised, by the terms of `Term::Part::frontier`.
class Frontiers {
 public:
  Frontiers(const Evaluator& evaluator, Linearizer& linearizer)
      : evaluator_(evaluator),
        round_(evaluator.round()),
        state_(evaluator.state()),
        linearizer_(linearizer) {}

  bool is_initialized(const Stretch& stretch, Wide end);
  /// Whether a write here may initialise anything.
  bool may_advance(const Stretch& stretch) const;
  /// The fact that holds once the bytes are written, if they leave no gap. It needs `may_advance`.
  std::optional<Fact> after_writing(const Stretch& stretch);
  /// Marks the bytes of an object as initialised that lie before a frontier in all executions.
  void settle(ObjectId id);

 private:
  Terms frontiers_of(ObjectId id) const;

  Evaluator evaluator_;
  Round& round_;
  State& state_;
  Linearizer& linearizer_;
};

}  // namespace stratify::values
