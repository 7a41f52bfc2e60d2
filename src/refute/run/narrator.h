#pragma once

#include <map>
#include <string>
#include <vector>

#include "refute/run/memory.h"
#include "refute/run/story.h"

namespace stratify::refute {

/// A call of code that is not the user's.
struct OutsideCall {
  struct Write {
    InstanceId instance;
    std::uint64_t offset;
    std::uint64_t size;
  };

  std::string name;
  Position position;
  bool is_library = false;
  std::vector<Value> arguments;
  std::vector<ir::Type> types;
  bool gives_inputs = false;
  bool may_fail = false;
  bool has_freed = false;
  InstanceId first_new_instance = no_instance;
  std::vector<Write> writes;
};

/// Follows the replay of a failure, and writes its story.
class Narrator {
 public:
  Narrator(const ir::SourceProgram& program, ir::CheckId check) : program_(program), check_(check) {}

  /// Nothing if the run did not fail the check.
  std::optional<Story> finish() &&;

  void watch(Memory& memory) { memory_ = &memory; }
  bool waits_for(ir::CheckId check) const { return check == check_; }
  void cannot_be_forced() { story_.can_be_forced = false; }

  void enter_from_outside(ir::FunctionId id, const std::vector<Value>& arguments);
  void enter(const std::string& callee, const Position& position);
  void leave();

  void answer(const OutsideCall& call, const Value& result, std::optional<ir::Type> type);
  void read_device(ir::FunctionId function, const Position& position, const Integer& address,
                   const Value& value, ir::Type type);
  /// The first contents of an object that the program only declares have been chosen.
  void define(InstanceId id, ir::FunctionId reader);
  /// Likewise for a string from outside.
  void note_string(InstanceId id);

  /// The pointer that the next checks are about.
  void touch(const Value& pointer, bool is_write);
  void overrun(const Value& pointer, const Integer& bytes, bool is_write);
  void leave_scope_in(ir::FunctionId function) { story_.scope_left_in = function; }
  void expect(const ir::Call& call) { story_.next_calls.push_back(&call); }
  void show(const std::string& text, const Value& value, ir::Type type);
  /// `call` is the one within which the check lies, if any.
  void fail(bool is_detectable, const OutsideCall* call);

 private:
  struct Activation {
    CallSite site;
    std::size_t steps;
    std::size_t inputs;
  };
  /// A string of `argv`, which has its text only once it is used.
  struct Argument {
    ir::FunctionId function;
    std::string name;
  };
  struct List {
    std::size_t entry;
    std::size_t argument;
    std::vector<InstanceId> strings;
  };

  void give(Counterexample::Choice input, const std::string& step);
  Datum datum_of(const Value& value, ir::Type type, const OutsideCall* call);
  bool note_list(const Value& pointer, const Argument& owner);
  void tell_write(const OutsideCall& call, const OutsideCall::Write& write, Answer& answer);
  std::string contents(InstanceId id, std::uint64_t offset, const std::string& bytes,
                       std::string& name) const;

  const ir::SourceProgram& program_;
  ir::CheckId check_;
  Memory* memory_ = nullptr;
  Story story_;
  bool has_failed_ = false;
  std::vector<Activation> stack_;
  std::vector<List> lists_;
  std::map<InstanceId, Argument> arguments_;
  std::map<InstanceId, std::string> strings_;
  Value touched_;
  bool is_touch_a_write_ = false;
  bool has_overrun_ = false;
};

}  // namespace stratify::refute
