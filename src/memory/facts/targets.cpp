#include "memory/facts/targets.h"

namespace stratify::memory {

bool Targets::has(Label label) const {
  return std::ranges::binary_search(targets_, label, {}, &Target::label);
}

bool Targets::merge(const Targets& other) {
  bool has_grown = false;
  std::size_t place = 0;
  for (const Target& target : other) {
    while (place < targets_.size() && targets_[place].label < target.label) ++place;
    if (place == targets_.size() || targets_[place].label != target.label) {
      targets_.insert(targets_.begin() + static_cast<std::ptrdiff_t>(place), target);
      has_grown = true;
    } else if (Strided& offsets = targets_[place].offsets; !offsets.includes(target.offsets)) {
      offsets = join(offsets, target.offsets);
      has_grown = true;
    }
  }
  return has_grown;
}

Targets Targets::moved(const Strided& bytes) const {
  Targets result;
  if (bytes.is_empty()) return result;
  result.targets_ = targets_;
  for (Target& target : result.targets_) {
    if (has_offsets(target.label)) target.offsets = target.offsets + bytes;
  }
  return result;
}

std::vector<Target> objects_among(const Program& program, const Targets& targets) {
  std::vector<Target> objects;
  std::ranges::copy_if(targets, std::back_inserter(objects),
                       [&](const Target& target) { return program.regions[target.label].object != nullptr; });
  return objects;
}

}  // namespace stratify::memory
