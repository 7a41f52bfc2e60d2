#include "values/store/names.h"

namespace stratify::values {

Names::Names(const ir::SourceProgram& source)
    : source_(source), first_function_(first_object + source.objects.size()) {
  add({});
  add({});
  add({});
  for (ir::ObjectId id = 0; id < source.objects.size(); ++id)
    add({.role = Name::Role::single, .source = id, .declared = &source.objects[id]});
  for (ir::FunctionId id = 0; id < source.functions.size(); ++id)
    add({.role = Name::Role::code, .source = id});
  for (ObjectId id = 0; id < names_.size(); ++id) {
    names_[id].family = id;
    members_[id] = {id};
  }
  for (ir::ObjectId id = 0; id < source.objects.size(); ++id) {
    if (source.objects[id].storage != ir::Object::Storage::automatic) continue;
    const ObjectId family = add_family(id, ir::none);
    names_[of_object(id)].family = family;
    members_[family] = std::move(members_[of_object(id)]);
  }
}

ObjectId Names::add(Name name) {
  names_.push_back(name);
  members_.emplace_back();
  return static_cast<ObjectId>(names_.size() - 1);
}

ObjectId Names::add_family(ir::ObjectId object, ContextId context) {
  return add(
      {Name::Role::ended, object, context, static_cast<ObjectId>(names_.size()), &source_.objects[object]});
}

ObjectId Names::family_of_local(ir::ObjectId object, ThreadId thread) {
  if (thread == 0) return names_[of_object(object)].family;
  const auto [place, is_new] = families_.try_emplace({object, thread});
  if (is_new) place->second = add_family(object, ir::none);
  return place->second;
}

ObjectId Names::heap_family(ir::ObjectId site, ContextId context) {
  const auto [place, is_new] = families_.try_emplace({site, context});
  if (is_new) place->second = add_family(site, context);
  return place->second;
}

ObjectId Names::member(ObjectId family, Name::Role role, std::uint32_t number) {
  const auto [place, is_new] = ids_.try_emplace({family, role, number});
  if (!is_new) return place->second;
  Name name = names_[family];
  name.role = role;
  place->second = add(name);
  members_[family].push_back(place->second);
  return place->second;
}

}  // namespace stratify::values
