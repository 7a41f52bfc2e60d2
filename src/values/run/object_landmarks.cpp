#include "values/run/object_landmarks.h"

#include <algorithm>

namespace stratify::values {
namespace {

/// How many other objects and different comparisons may lie between two events that belong together.
constexpr std::size_t nearby_events = 12;

}  // namespace

void ObjectLandmarks::note_access(ObjectId family) {
  if (const auto found = std::ranges::find(accesses_, family, &Access::family); found != accesses_.end()) {
    found->time = clock_;
    return;
  }
  accesses_.push_back({family, ++clock_});
  std::erase_if(accesses_, [&](const Access& access) { return access.time + nearby_events < clock_; });
}

void ObjectLandmarks::note_store(ObjectId family) { known_[family].insert(marks_.begin(), marks_.end()); }

void ObjectLandmarks::note_comparison(const Ints& seen, const Ints& limit) {
  for (const Wide end : {limit.low(), limit.high()}) {
    const Mark mark{seen.low(), seen.high(), end};
    if (!marks_.empty() && marks_.back() == mark) continue;
    marks_.push_back(mark);
    if (marks_.size() > nearby_events) marks_.pop_front();
    ++clock_;
    std::erase_if(accesses_, [&](const Access& access) { return access.time + nearby_events < clock_; });
    for (const Access& access : accesses_) known_[access.family].insert(mark);
  }
}

Landmarks ObjectLandmarks::of(ObjectId family) const {
  Landmarks landmarks;
  const auto own = known_.find(family);
  if (own == known_.end()) return landmarks;
  for (const auto& [low, high, limit] : own->second) landmarks.note(Ints::range(low, high), limit);
  return landmarks;
}

}  // namespace stratify::values
