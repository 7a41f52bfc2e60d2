#include "memory/encode/places.h"

#include "memory/arithmetic.h"

namespace stratify::memory {

std::vector<Place> places_of(const Program& program, const Value& pointer) {
  const std::vector<Target> objects = objects_among(program, pointer.targets);
  const bool is_certain = objects.size() == 1 && !may_go_elsewhere(pointer);
  std::vector<Place> places;
  places.reserve(objects.size());
  for (const Target& target : objects) {
    places.push_back({target, is_certain ? number(1) : has_label(pointer, target.label),
                      target.offsets.is_point() ? number(target.offsets.low()) : pointer.offset,
                      pointer.size.value_or(number(0))});
  }
  return places;
}

bool may_go_elsewhere(const Value& pointer) {
  return pointer.targets.has(unknown_label) || pointer.targets.has(device_label);
}

}  // namespace stratify::memory
