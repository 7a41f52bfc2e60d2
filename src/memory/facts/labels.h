#pragma once

#include "memory/facts/targets.h"

namespace stratify::memory {

Strided to_strided(const values::Ints& ints);

/// Translates the objects that `values` names into the labels of an expanded program. One name may stand for
/// several labels, and one label for several names.
class Labels {
 public:
  explicit Labels(const Program& program);

  /// As seen from one copy of a function, or from anywhere.
  std::vector<Label> of(values::ObjectId object, std::uint32_t copy = none) const;
  Targets of(const values::Value& pointer, std::uint32_t copy) const;

 private:
  const Program& program_;
  std::vector<std::vector<Label>> copies_of_;  ///< By object of the source.
  bool has_threads_;
};

}  // namespace stratify::memory
