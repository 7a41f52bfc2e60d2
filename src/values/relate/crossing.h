#pragma once

#include "values/relate/linearizer.h"

namespace stratify::values {

/// Takes linear facts into a call and out of it. The callee is told how its arguments and some cells are
/// related, and answers in terms of what they were; the rest waits with the caller.
class Crossing {
 public:
  /// Takes the facts from the state. Until `finish`, the objects that are accessed are noted.
  Crossing(const Evaluator& evaluator, const Instruction& instruction);

  /// Leaves the hints for the arguments. Those that `fits` arrive unchanged.
  void survey(const std::function<bool(std::size_t)>& fits);
  /// The facts at the callee's entry, with the cells of those objects that it may be interested in.
  Facts enter(const Code& callee, const std::function<bool(ObjectId)>& is_passed);
  /// Returns the objects that the callee accessed.
  std::vector<ObjectId> finish();
  /// Gives a state after the call its facts, before the result is assigned. That is null if it is not
  /// the one that the callee returned.
  void resume(State& after, Facts exit, const Value* result);

 private:
  Round& round_;
  const Instruction& instruction_;
  State before_;
  Linearizer linearizer_;
  std::vector<Linearizer::Parts> arguments_;
  /// The cells that were passed, each with the scratch term of what it was.
  std::vector<std::pair<Term, Term>> passed_;
  std::uint32_t outer_accesses_ = 0;
  std::uint32_t outer_writes_ = 0;
  std::vector<WriteLog::Bytes> written_;
};

/// Adds to the facts at the entry of a call that parameters and cells are what they were.
void remember_entry(State& entry, const Code& code, Round& round);
/// Keeps the facts that a caller can use. The result is then the first slot.
void export_facts(const Evaluator& evaluator, const Code& code);

}  // namespace stratify::values
