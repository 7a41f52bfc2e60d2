#pragma once

#include "values/run/evaluator.h"

namespace stratify::values {

/// What the classes that carry out one statement in one state have in common. Each of their functions gives
/// false if no execution gets past the statement.
class Step {
 public:
  Step(Round& round, Store& store, const Activation& call, const Instruction& instruction, State& state)
      : round_(round),
        store_(store),
        call_(call),
        instruction_(instruction),
        state_(state),
        evaluator_(round, store, call, state) {}

 protected:
  const Node& operand(std::size_t index) const { return *instruction_.operands[index]; }
  /// Gives the statement's variable a value.
  bool assign(Value value);
  void judge(ir::CheckId id, bool may_pass, bool may_fail, OriginId origin = 0) {
    if (may_pass) round_.pass(id);
    if (may_fail) round_.fail(id, call_, instruction_, state_, origin);
  }
  /// Null for a target that is no live object.
  const Object* object_at(ObjectId id) {
    return round_.names[id].is_live_object() ? store_.inspect(state_, id) : nullptr;
  }
  /// Whether an object that is named but not there is an error of ours. Otherwise a later pass will bring it.
  bool is_missing(ObjectId id) const {
    return round_.names[id].is_live_object() && !round_.plan.is_coarse &&
           !round_.subject.library.has_threads();
  }
  /// The offsets at which so many bytes fit in the object, and before `end`.
  static Ints fitting(const Object& object, const Ints& offsets, Wide bytes, Wide end = far) {
    return offsets.clipped(0, std::min<Wide>({object.size.high(), far, end}) - bytes);
  }
  OriginId unset_origin(ObjectId id) const;
  void assume_device() const;

  Round& round_;
  Store& store_;
  const Activation& call_;
  const Instruction& instruction_;
  State& state_;
  Evaluator evaluator_;
};

/// The statements that check or read memory.
class Reads : public Step {
 public:
  using Step::Step;

  bool check(const ir::CheckAccess& access);
  bool load(const ir::Load& load);
  bool measure(const ir::MeasureString& measure);

 private:
  struct Length;

  Value live_part(const ir::CheckAccess& access, Value pointer);
  void check_initialized(ir::CheckId id, const Value& pointer, const Ints& bytes);
  /// Those that a load turns into numbers.
  void note_addresses(const Value& cell, const Object& object, const Ints& offsets);
  Value cell_of(const ir::Load& load, ObjectId id, const Object& object, const Ints& offsets);
  void scan(const Object& object, const Ints& starts, const Ints& limit, Length& length);
};

/// The statements that write memory.
class Writes : public Step {
 public:
  using Step::Step;

  bool store(const ir::Store& store);
  bool fill();
  bool copy(const ir::Copy& copy);

 private:
  /// Writes runs that start at offset zero at any of the places of `pointer`, or perhaps nowhere.
  bool write(const Value& pointer, const Runs& image, bool is_certain, Offset grain = far);
  void write_into(ObjectId id, const Ints& offsets, const Runs& image, bool is_certain, Offset grain);
  void note_effect(ObjectId id) {
    if (std::exchange(round_.facts_of(id).last_writer, call_.context_id) != call_.context_id)
      call_.context->effects.written.insert(round_.names[id].family);
  }
  void note_device(const Value& pointer, bool is_volatile);
  Runs gather(const Value& pointer, Offset bytes);
  Ints lengths_within(const Value& pointer, const Ints& lengths, Wide end);
};

/// The statements that make and end objects.
class Lives : public Step {
 public:
  using Step::Step;

  bool allocate(const ir::Allocate& allocate);
  bool free(const ir::Free& free);
  void end(ir::ObjectId local);
  /// The names that the instances of a local of this call have.
  std::vector<ObjectId> names_of(ir::ObjectId local);

 private:
  void retire(ObjectId id, ObjectId summary);
};

}  // namespace stratify::values
