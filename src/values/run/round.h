#pragma once

#include <functional>

#include "values/code/library.h"
#include "values/findings.h"
#include "values/plan.h"
#include "values/run/hints.h"
#include "values/run/object_landmarks.h"
#include "values/run/write_log.h"

namespace stratify::values {

/// Thrown to give up a round. Nothing that it found is used.
struct Abandoned {};

/// By loop of the source: ranges that hold of variables at its head.
using LoopBounds = std::map<ir::LoopId, std::map<VarId, Ints>>;

/// What stays from one round to the next.
struct Subject {
  explicit Subject(const ir::SourceProgram& program) : source(program), library(program, origins) {}

  const ir::SourceProgram& source;
  Origins origins;
  Library library;
  std::set<ir::ObjectId> device_buffers;  ///< Those that earlier rounds found.
  LoopBounds bounds;                      ///< Proved by the relational strata.
  std::function<bool()> must_stop;        ///< Asked now and then, unless the plan is coarse.
};

/// One call that is being analysed.
struct Activation {
  const Code& code;
  Activation* caller = nullptr;
  ContextId context_id = 0;
  Context* context = nullptr;
  ThreadId thread = 0;
  std::uint32_t depth = 0;  ///< How many calls of its function are around it.
  std::size_t width = 1;    ///< Its share of the plan's states.
  std::uint64_t chain = 0;  ///< A hash of the calls that led to it.
};

/// What all parts of one round share: the plan, the work done, and the record of what was found.
class Round {
 public:
  Round(Subject& analysed, const Plan& chosen, Findings& found)
      : subject(analysed), source(analysed.source), plan(chosen), findings(found), names(found.names) {
    machine.is_big_endian = source.is_big_endian;
    hopeful_ = std::ranges::count(plan.open, true);
  }

  /// Whether the round's budget is spent.
  bool is_hasty() const { return machine.steps > plan.steps; }
  std::uint64_t allowance_of(const Repetition& place) const {
    if (is_hasty()) return is_desperate() ? 0 : plan.hasty_allowance;
    const auto own = plan.own_allowances.find(place.origin);
    return own != plan.own_allowances.end() && !plan.unaffordable.contains(place) ? own->second
                                                                                  : plan.allowance;
  }
  /// Of the last iteration of the loop with this origin.
  std::uint64_t& last_cost(OriginId origin) {
    if (origin >= costs_.size()) costs_.resize(origin + 1);
    return costs_[origin];
  }
  unsigned undecided_iterations() const { return is_hasty() ? 0 : plan.undecided_iterations; }
  /// Whether precision is now worth nothing.
  bool is_desperate() const {
    return is_hasty() && (plan.hasty_allowance == 0 || machine.steps > plan.steps + plan.hasty_steps);
  }
  /// Throws `Abandoned` far past the budget, or at a limit of the user's.
  void look_up(const Activation& call) {
    if (machine.steps >= next_look_) look_closely(call);
  }

  void pass(ir::CheckId id) {
    if (id != ir::none) findings.checks[id].may_pass = true;
  }
  /// The check may fail in this state. `origin` is that of the value at fault, if it has one.
  void fail(ir::CheckId id, const Activation& call, const Instruction& instruction, const State& state,
            OriginId origin = 0);
  /// The same for a failure that was found in an earlier call with the same inputs.
  void fail_again(ir::CheckId id);
  void record(const Activation& call, VarId variable, const Value& value) {
    Value& known = call.context->variables[variable];
    if (value.kind() != Value::Kind::real && !known.includes(value)) known = join(known, value);
  }
  /// Only calls that are merged need to know which bytes.
  void note_write(ObjectId id, Offset from, Offset to) {
    is_desperate() && !plan.is_coarse ? writes.note({id, from, to}) : writes.note(id);
  }
  ObjectFacts& facts_of(ObjectId id) {
    if (findings.objects.size() < names.size()) findings.objects.resize(names.size());
    return findings.objects[names[id].family];
  }

  Subject& subject;
  const ir::SourceProgram& source;
  const Plan& plan;
  Findings& findings;
  Names& names;
  Machine machine;

  Trail failures;  ///< Of checks. Those of an iteration that proves too coarse are taken back.
  Trail accesses;  ///< Of objects, for the cache of calls.
  WriteLog writes;
  /// Counts the changes of facts that hold of the whole run, such as which objects are exposed. A fixpoint
  /// has been reached only once a pass leaves it alone.
  std::uint64_t version = 0;
  bool has_integer_addresses = false;  ///< Until then, integers need not be looked at as addresses.
  std::uint64_t allocations = 0;       ///< On the heap.
  Hints hints;
  /// The ranges that parameters and cells had when the innermost call began.
  std::vector<std::pair<Term, Span>> at_entry;
  Landmarks landmarks;
  ObjectLandmarks object_landmarks;
  unsigned widened_loops = 0;       ///< Around the current statement. Landmarks are noted only within one.
  unsigned repetitions = 0;         ///< The loops and recursions around the current statement.
  std::vector<OriginId> summaries;  ///< Those of them that are past their allowance.

 private:
  void look_closely(const Activation& call);

  std::vector<std::uint64_t> costs_;
  std::uint64_t next_look_ = 0;
  std::ptrdiff_t hopeful_ = 0;  ///< The open checks that have not failed for good.
  std::set<ir::CheckId> lost_;
};

/// The origin of the first inexact variable that an instruction reads, or else its own.
OriginId origin_at(const Instruction& instruction, const State& state);

}  // namespace stratify::values
