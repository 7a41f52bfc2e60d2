#pragma once

#include <array>
#include <deque>
#include <functional>

#include "certify/replay/contents.h"
#include "certify/replay/survey.h"

namespace stratify::certify::replay {

/// Thrown when a replay cannot go on, and so confirms nothing.
struct GivenUp {};

/// An object as one state has it.
struct Object {
  Interval size;
  Contents contents;
  bool may_be_alive = true;
  bool may_be_dead = false;
};

/// A function, a fixed object, a local at one depth of recursion, or what the heap gave.
struct Instance {
  ir::ObjectId object = ir::none;
  ir::FunctionId function = ir::none;  ///< If it is no object.
  bool is_many = false;                ///< It stands for several objects, so a write only adds to it.
  bool was_stored = false;             ///< Its address may be in memory.
  Value address;
  std::shared_ptr<Object> initial;  ///< Of a fixed object, once it is laid out.
  /// The same with any contents, set or perhaps unset.
  std::array<std::shared_ptr<Object>, 2> unknown;
};

/// What all states of one replay share.
class World {
 public:
  World(const Survey& facts, Scope changing, std::function<void(ir::CheckId, bool)> on_check)
      : survey(facts), program(facts.program), unsteady(changing), on_check_(std::move(on_check)) {}

  Instance& operator[](InstanceId id) { return instances_[id]; }
  /// Null for a function.
  const ir::Object* declared(InstanceId id) const {
    return instances_[id].object == ir::none ? nullptr : &program.objects[instances_[id].object];
  }
  bool is_stored_as(InstanceId id, ir::Object::Storage storage) const {
    return declared(id) != nullptr && declared(id)->storage == storage;
  }
  bool is_in(InstanceId id, Scope scope) const;

  InstanceId of_function(ir::FunctionId function);
  /// The same each time. For the heap, this is the summary of an allocation site.
  InstanceId of_object(ir::ObjectId object, unsigned depth = 0);
  InstanceId add(Instance instance);

  /// Notes that a check is reached.
  void judge(ir::CheckId id, bool may_fail) const {
    if (id != ir::none) on_check_(id, may_fail);
  }
  /// From now on, the objects of the scope may change at any time.
  void unsettle(Scope scope) { needed = std::max(needed, scope); }

  ir::Type word(bool is_signed = false) const {
    return ir::Type::integer(8 * program.pointer_bytes, is_signed);
  }
  Contents filled(Value each_byte) const { return {std::move(each_byte), program.is_big_endian}; }

  const Survey& survey;
  const ir::SourceProgram& program;
  /// What devices or other threads may write. The replay holds only if `needed` stays within it.
  const Scope unsteady;
  Scope needed = Scope::nothing;
  std::uint64_t work = 0;

 private:
  std::function<void(ir::CheckId, bool)> on_check_;
  std::deque<Instance> instances_;
  std::map<ir::FunctionId, InstanceId> functions_;
  std::vector<std::vector<InstanceId>> objects_{program.objects.size()};  ///< By object and depth.
};

}  // namespace stratify::certify::replay
