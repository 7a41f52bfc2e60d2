#pragma once

#include "certify/replay/evaluator.h"

namespace stratify::certify::replay {

/// Runs one statement, other than a call, in one state. Each tells whether some execution goes on.
class Step {
 public:
  /// With `sums_up_heap`, an allocation adds to the summary of its site, so that a loop can become stable.
  Step(World& world, const Frame& frame, State& state, bool sums_up_heap = false)
      : world_(world),
        frame_(frame),
        state_(state),
        evaluator_(world, frame, state),
        sums_up_heap_(sums_up_heap) {}

  bool operator()(const ir::Assign& statement);
  bool operator()(const ir::Assume& statement) { return evaluator_.assume(statement.condition); }
  bool operator()(const ir::Check& statement);
  bool operator()(const ir::Declare& statement);
  bool operator()(const ir::CheckInitialized& statement);
  bool operator()(const ir::CheckAccess& statement);
  bool operator()(const ir::Allocate& statement);
  bool operator()(const ir::EndScope& statement);
  bool operator()(const ir::Free& statement);
  bool operator()(const ir::Clobber& statement);
  bool operator()(const ir::CheckRace& statement);
  bool operator()(const ir::Lock&) { return true; }
  bool operator()(const ir::Resume&) { throw GivenUp(); }
  bool operator()(const ir::Call&) { throw GivenUp(); }

  // Reading and writing bytes: accesses.cpp.
  bool operator()(const ir::Load& statement);
  bool operator()(const ir::Store& statement);
  bool operator()(const ir::Copy& statement);
  bool operator()(const ir::Fill& statement);
  bool operator()(const ir::MeasureString& statement);

 private:
  /// The objects among the targets that may be alive, each with the offsets at which `bytes` bytes may fit.
  void for_each_place(const Value& pointer, const Integer& bytes,
                      const std::function<void(InstanceId, const Object&, const Value&)>& visit);
  bool may_be_dead(InstanceId id) const;
  bool is_steady(InstanceId id, bool is_volatile) const;
  bool may_be_unset(const Value& pointer, const Interval& bytes);
  Value read(const Value& pointer, unsigned bytes, bool is_volatile);
  void write(const Value& pointer, unsigned bytes, const Value& cell, bool is_certain = true);
  /// Any of the first `bytes` bytes may get any value.
  void blur(const Value& pointer, const std::optional<Integer>& bytes, bool may_unset);
  void note_write(const Value& pointer, bool is_volatile, bool may_be_address);
  Interval length_of(const ir::Expr& bytes);

  World& world_;
  const Frame& frame_;
  State& state_;
  Evaluator evaluator_;
  bool sums_up_heap_;
};

/// Ends the life of a local. Its name is used again, so each address of it becomes any number.
void end_life(World& world, State& state, InstanceId id);

}  // namespace stratify::certify::replay
