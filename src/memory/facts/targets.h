#pragma once

#include <vector>

#include "memory/expand/program.h"
#include "memory/facts/strided.h"

namespace stratify::memory {

struct Target {
  Label label;
  Strided offsets;

  friend bool operator==(const Target&, const Target&) = default;
};

/// Where a pointer may point. An unknown pointer may also be null, and an invalid one too; their offsets mean
/// nothing and are kept at zero.
class Targets {
 public:
  Targets() = default;
  explicit Targets(Label label, Strided offsets = Strided::point(0)) : targets_{{label, offsets}} {}

  auto begin() const { return targets_.begin(); }
  auto end() const { return targets_.end(); }
  std::size_t size() const { return targets_.size(); }
  bool empty() const { return targets_.empty(); }
  bool has(Label label) const;
  bool may_be_null() const { return !empty() && targets_.front().label <= unknown_label; }

  /// True if it grew.
  bool merge(const Targets& other);
  Targets moved(const Strided& bytes) const;

 private:
  std::vector<Target> targets_;  ///< Sorted by label.
};

inline bool has_offsets(Label label) { return label != invalid_label && label != unknown_label; }

/// The objects among the targets.
std::vector<Target> objects_among(const Program& program, const Targets& targets);

}  // namespace stratify::memory
