#include "certify/replay/world.h"

namespace stratify::certify::replay {

bool World::is_in(InstanceId id, Scope scope) const {
  const ir::Object* object = declared(id);
  if (object == nullptr || survey.scopes[instances_[id].object] > scope) return false;
  return !object->is_constant || object->storage != ir::Object::Storage::fixed;
}

InstanceId World::add(Instance instance) {
  const auto id = static_cast<InstanceId>(instances_.size());
  instance.address = Value::of(0);
  instance.address.targets = std::make_shared<std::vector<InstanceId>>(1, id);
  instances_.push_back(std::move(instance));
  return id;
}

InstanceId World::of_function(ir::FunctionId function) {
  const auto [entry, is_new] = functions_.try_emplace(function);
  if (is_new) entry->second = add({.function = function});
  return entry->second;
}

InstanceId World::of_object(ir::ObjectId object, unsigned depth) {
  std::vector<InstanceId>& known = objects_[object];
  while (known.size() <= depth) {
    const ir::Object& source = program.objects[object];
    known.push_back(
        add({.object = object,
             .is_many = source.is_outside_string || source.storage == ir::Object::Storage::heap}));
  }
  return known[depth];
}

}  // namespace stratify::certify::replay
