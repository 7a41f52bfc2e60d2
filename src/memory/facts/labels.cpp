#include "memory/facts/labels.h"

namespace stratify::memory {

Strided to_strided(const values::Ints& ints) {
  return Strided::spaced(ints.low(), ints.high(), ints.stride());
}

Labels::Labels(const Program& program)
    : program_(program),
      copies_of_(program.source->objects.size()),
      has_threads_(program.has_asynchronous_code()) {
  for (Label label = first_region; label < program.regions.size(); ++label) {
    const Region& region = program.regions[label];
    if (region.copy != none) copies_of_[region.object - program.source->objects.data()].push_back(label);
  }
}

std::vector<Label> Labels::of(values::ObjectId object, std::uint32_t copy) const {
  using Role = values::Name::Role;
  const values::Name& name = program_.findings->names[object];
  if (object == values::device) return {device_label};
  if (name.role == Role::code) return {program_.function_label(name.source)};
  if (name.declared == nullptr) return {};
  if (name.is_fixed()) return {Program::object_label(name.source)};
  std::vector<Label> labels = copies_of_[name.source];
  if (name.is_heap()) {
    std::erase_if(labels, [&](Label label) {
      return !contains(program_.copies[program_.regions[label].copy].contexts, name.context);
    });
    return labels;
  }
  // A live local of a function that is running just once is that of the copy around this one, if there is
  // one.
  if (name.role == Role::ended || program_.findings->is_reentered[name.declared->function] || has_threads_)
    return labels;
  while (copy != none && program_.copies[copy].function != name.declared->function)
    copy = program_.copies[copy].caller;
  if (copy != none) std::erase_if(labels, [&](Label label) { return program_.regions[label].copy != copy; });
  return labels;
}

Targets Labels::of(const values::Value& pointer, std::uint32_t copy) const {
  using values::Value;
  Targets targets;
  if (pointer.has(Value::null | Value::stray)) targets.merge(Targets(null_label));
  if (pointer.has(Value::stray | Value::invalid)) targets.merge(Targets(invalid_label));
  if (pointer.has(Value::unknown)) targets.merge(Targets(unknown_label));
  pointer.for_each_target([&](values::ObjectId object, const values::Ints& offsets) {
    const std::vector<Label> labels = of(object, copy);
    // The local of a call that was skipped can only have ended.
    if (labels.empty() ||
        (contains(program_.skipped_functions, program_.findings->names[object].declared == nullptr
                                                  ? none
                                                  : program_.findings->names[object].declared->function) &&
         program_.findings->names[object].role == values::Name::Role::ended &&
         !program_.findings->names[object].is_heap()))
      targets.merge(Targets(invalid_label));
    for (const Label label : labels) targets.merge(Targets(label, to_strided(offsets)));
  });
  return targets;
}

}  // namespace stratify::memory
