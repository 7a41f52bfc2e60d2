#pragma once

#include <map>
#include <vector>

#include "refute/run/atlas.h"
#include "refute/run/value.h"

namespace stratify::refute {

/// The values that an input can take.
struct Domain {
  ir::Type type;  ///< Holds them all.
  Integer low;    ///< Unless the type is floating.
  Integer high;

  static Domain of(ir::Type type);
  static Domain between(const Integer& low, const Integer& high);

  Value clamp(const Value& value) const;
  /// The value nearest to zero.
  Value plainest() const { return clamp(Value::of(0)); }
};

/// A place in the program at which inputs are read, numbered in order of discovery.
using SourceId = std::uint32_t;

/// Decides a run. Inputs are counted for each source apart, so that a change to one path leaves the others
/// alone.
struct Plan {
  /// For each source, its first values. The last is repeated, which drives sums and counters to their limits.
  std::vector<std::vector<Value>> values;
  /// If not zero, the other sources give boundary values drawn with this seed; else their plainest.
  std::uint64_t seed = 0;
  /// If set, only this source draws values.
  std::optional<SourceId> drawn;
  /// Without terms a run is several times faster, but cannot be steered.
  bool has_terms = true;
};

/// What all runs share of the sources.
class Sources {
 public:
  /// `place` is some part of the IR; `role` tells apart several inputs at one place.
  SourceId at(const void* place, std::uint32_t role);
  /// The values at which the program was seen to treat the source's inputs differently.
  std::vector<Value>& boundaries(SourceId source) { return boundaries_[source]; }

 private:
  std::map<std::pair<const void*, std::uint32_t>, SourceId> ids_;
  std::vector<std::vector<Value>> boundaries_;
};

/// The inputs of one run, in order of time. A term's variables index them.
struct Inputs {
  /// What the plan says, with its term. `usual`, if known, replaces any value that is neither listed nor
  /// drawn.
  Value read(const Atlas& atlas, const Plan& plan, SourceId source, std::span<const Value> boundaries,
             const Domain& domain, const Value& usual = {});
  /// The plan that gives these values in place of the first inputs, and then draws as `rest` does.
  Plan plan_for(std::span<const Value> first, const Plan& rest = {}) const;

  std::vector<Value> values;  ///< Without terms.
  std::vector<Domain> domains;
  std::vector<SourceId> sources;
  std::vector<std::uint32_t> counts;  ///< For each source.
};

/// A well-mixed function of its arguments: the finaliser of SplitMix64.
std::uint64_t scramble(std::uint64_t a, std::uint64_t b);

}  // namespace stratify::refute
