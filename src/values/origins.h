#pragma once

#include <map>
#include <vector>

#include "stratify/results.h"
#include "values/domain/value.h"

namespace stratify::values {

/// Numbers the places where doubts begin, so that each value can carry one.
class Origins {
 public:
  /// Once the numbers have run out, a new cause gets zero, which says nothing.
  OriginId of(const Cause& cause) {
    if (const auto found = ids_.find(cause); found != ids_.end()) return found->second;
    if (causes_.size() > UINT16_MAX) return 0;
    causes_.push_back(cause);
    return ids_[cause] = static_cast<OriginId>(causes_.size() - 1);
  }
  const Cause& operator[](OriginId id) const { return causes_[id]; }

 private:
  std::vector<Cause> causes_{1};
  std::map<Cause, OriginId> ids_;
};

}  // namespace stratify::values
