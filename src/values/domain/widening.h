#pragma once

#include <map>
#include <optional>
#include <set>

#include "values/domain/value.h"

namespace stratify::values {

/// What the values in a loop were compared with, as candidates for their bounds. These are gathered while the
/// loop runs, so they come from variables and memory as well as from the text.
class Landmarks {
 public:
  /// A value in `seen` was compared with `limit`.
  void note(const Ints& seen, Wide limit);
  /// The nearest candidate at or beyond `now`, for a bound that has moved there from `before`.
  std::optional<Wide> after(Wide before, Wide now) const;
  void clear() { *this = {}; }

 private:
  /// Pairs of a value's bound and a limit beyond it. Those of lower bounds are negated.
  std::set<std::pair<Wide, Wide>> upper_;
  std::set<std::pair<Wide, Wide>> lower_;
};

/// How values are merged so that a sequence of them comes to an end.
struct Widening {
  const Landmarks* landmarks = nullptr;
  OriginId origin = 0;  ///< Blamed for what is extrapolated.
  /// How often a value may grow before it is extrapolated. A sequence ends only once this is zero.
  unsigned patience = 0;
  /// Changes spread over whole runs of cells, so that objects get no more of them.
  bool keeps_shape = false;
  /// Those of an object come before the others.
  const std::map<ObjectId, Landmarks>* by_object = nullptr;
  bool takes_facts = false;  ///< Linear facts may be added. A sequence ends only once they may not.
  mutable const Landmarks* own_landmarks = nullptr;
  mutable bool has_extrapolated = false;

  /// The values to come lie in this object, or in `none`.
  void turn_to(ObjectId id) const;

  /// `now` includes `before`, and has the size of `bytes`.
  Value operator()(const Value& before, const Value& now, std::int64_t bytes) const;
  /// A bound that moves goes to a landmark, to zero, or to the end of a type of so many bytes.
  Ints operator()(const Ints& before, const Ints& now, std::int64_t bytes) const;
};

/// Joins `more` into `value`, and widens if asked to. True if it grew.
inline bool absorb(Value& value, const Value& more, std::int64_t bytes, const Widening* widening) {
  if (value.includes(more)) return false;
  Value joined = join(value, more);
  if (joined == value) return false;
  if (widening != nullptr) {
    // The constants of a program are few, so flags and tags need no extrapolation.
    const bool waits =
        value.growths() < widening->patience || (widening->patience != 0 && more.has(Value::literal));
    if (!waits) joined = (*widening)(value, joined, bytes);
    joined.count_growths(value.growths() + 1);
  }
  value = std::move(joined);
  return true;
}

}  // namespace stratify::values
