#pragma once

#include <map>
#include <vector>

#include "ir/source_program.h"
#include "values/domain/value.h"

namespace stratify::values {

/// A chain of calls: see `Context`.
using ContextId = std::uint32_t;
/// The main program is thread zero, and each handler and task has a number of its own.
using ThreadId = std::uint32_t;

/// What an `ObjectId` stands for.
struct Name {
  enum class Role : std::uint8_t {
    other,
    code,    ///< The function `source`.
    single,  ///< One instance of the object `source`.
    older,   ///< Any number of the instances of a site that came before those with names.
    outer,   ///< A local of the activations that a recursion has left behind.
    ended,   ///< The instances of a family that are gone. A dangling pointer points here.
  };

  Role role = Role::other;
  std::uint32_t source = ir::none;
  ContextId context = ir::none;  ///< That allocated a heap object.
  /// The `ended` name of all instances of one local, or of one heap site in one context. Otherwise its own
  /// id.
  ObjectId family = 0;
  const ir::Object* declared = nullptr;

  bool is_live_object() const { return declared != nullptr && role != Role::ended; }
  bool is_heap() const { return declared != nullptr && declared->storage == ir::Object::Storage::heap; }
  bool is_fixed() const { return declared != nullptr && declared->storage == ir::Object::Storage::fixed; }
};

/// Gives objects their ids, as they are needed.
class Names {
 public:
  /// Stands for the facts that hold of a whole run, so that a call can be seen to depend on them.
  static constexpr ObjectId world = 1;
  /// Likewise for the set of all objects.
  static constexpr ObjectId everything = 2;

  explicit Names(const ir::SourceProgram& source);

  std::size_t size() const { return names_.size(); }
  const Name& operator[](ObjectId id) const { return names_[id]; }

  /// A fixed object, or a local of the first activation of its function in the main thread.
  static ObjectId of_object(ir::ObjectId object) { return first_object + object; }
  ObjectId of_function(ir::FunctionId function) const { return first_function_ + function; }
  ObjectId of_local(ir::ObjectId object, std::uint32_t depth, ThreadId thread) {
    return depth == 0 && thread == 0 ? of_object(object)
                                     : member(family_of_local(object, thread), Name::Role::single, depth);
  }
  ObjectId heap_family(ir::ObjectId site, ContextId context);
  /// The family's name with this role and number.
  ObjectId member(ObjectId family, Name::Role role, std::uint32_t number);
  /// The names of live objects in a family.
  const std::vector<ObjectId>& members(ObjectId family) const { return members_[family]; }

 private:
  static constexpr ObjectId first_object = 3;

  ObjectId add(Name name);
  ObjectId add_family(ir::ObjectId object, ContextId context);
  ObjectId family_of_local(ir::ObjectId object, ThreadId thread);

  const ir::SourceProgram& source_;
  ObjectId first_function_;
  std::vector<Name> names_;
  std::vector<std::vector<ObjectId>> members_;
  std::map<std::pair<ir::ObjectId, std::uint32_t>, ObjectId> families_;  ///< By context or thread.
  std::map<std::tuple<ObjectId, Name::Role, std::uint32_t>, ObjectId> ids_;
};

}  // namespace stratify::values
