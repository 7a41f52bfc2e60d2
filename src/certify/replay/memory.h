#pragma once

#include "certify/replay/world.h"

namespace stratify::certify::replay {

/// The objects of one state. Copies share them until they are written.
class Memory {
 public:
  explicit Memory(World& world) : world_(&world) {}

  /// Null for a function, and for an object that was not allocated or has left its scope.
  const Object* find(InstanceId id) const { return shared(id).get(); }
  /// Requires that `find` gives it.
  Object& writable(InstanceId id);

  void create(InstanceId id, const Interval& size);
  /// Each address of it that memory holds becomes any number.
  void remove(InstanceId id);
  void release(InstanceId id, bool is_certain);
  void release_any();
  /// Any bytes may have been written. Those that were unset may still be, and all if `may_unset`.
  void forget(InstanceId id, bool may_unset);
  void forget(Scope scope, bool may_unset);

  /// Grows to cover `other`, and tells whether it had to.
  bool absorb(const Memory& other, const Merging& merging);
  /// A measure of the work of a copy.
  std::size_t size() const { return objects_.size(); }

 private:
  const std::shared_ptr<Object>& shared(InstanceId id) const;
  std::shared_ptr<Object>& slot(InstanceId id);
  bool absorb_object(InstanceId id, const std::shared_ptr<Object>& theirs, const Merging& merging);

  World* world_;
  /// By instance. A fixed object is here only once it is written.
  std::vector<std::shared_ptr<Object>> objects_;
  // Of the fixed objects that are not here: those that have any contents, and whether they may be unset.
  Scope forgotten_ = Scope::nothing;
  bool may_be_unset_ = false;
};

}  // namespace stratify::certify::replay
