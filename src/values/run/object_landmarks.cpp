#include "values/run/object_landmarks.h"

#include <algorithm>

namespace stratify::values {
namespace {

/// How many other objects and different comparisons may lie between two events that belong together.
constexpr std::uint64_t nearby_events = 8;
constexpr std::size_t most_steady_values = 3;

}  // namespace

void ObjectLandmarks::tick() {
  ++clock_;
  std::erase_if(accesses_, [&](const Access& access) { return access.time + nearby_events < clock_; });
  while (!marks_.empty() && marks_.front().time + nearby_events < clock_) marks_.pop_front();
}

void ObjectLandmarks::note_access(ObjectId family) {
  if (family >= stored_at_.size() || stored_at_[family] == 0) return;
  if (const auto found = std::ranges::find(accesses_, family, &Access::family); found != accesses_.end()) {
    found->time = clock_;
    return;
  }
  tick();
  accesses_.push_back({family, clock_});
}

void ObjectLandmarks::note_store(ObjectId family) {
  if (family >= stored_at_.size()) stored_at_.resize(family + 1);
  const std::uint64_t last = std::exchange(stored_at_[family], clock_);
  for (const Mark& mark : marks_) {
    if (mark.time > last) landmarks_[family].note(mark.seen, mark.limit);
  }
  note_access(family);
}

bool ObjectLandmarks::is_steady(const Node& operand, const Ints& limit) {
  std::vector<Ints>& values = limits_[&operand];
  if (values.size() <= most_steady_values && std::ranges::count(values, limit) == 0) values.push_back(limit);
  return values.size() <= most_steady_values;
}

void ObjectLandmarks::note_comparison(const Ints& seen, const Ints& limit) {
  for (const Wide end : {limit.low(), limit.high()}) {
    if (!marks_.empty() && marks_.back().seen == seen && marks_.back().limit == end) continue;
    tick();
    marks_.push_back({seen, end, clock_});
    for (const Access& access : accesses_) landmarks_[access.family].note(seen, end);
  }
}

}  // namespace stratify::values
