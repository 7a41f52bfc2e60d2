#pragma once

#include "analysis/box/evaluator.h"
#include "analysis/subject.h"

namespace stratify::analysis {

/// What holds at every call of a procedure, and at every return from it.
struct Contract {
  Box before = Box::bottom();  ///< Over its parameters and its footprint.
  Box after = Box::bottom();   ///< Over its results and what it may write.

  /// Promises nothing.
  static Contract any() { return {Box(), Box()}; }
};

/// The state in which a call enters its callee.
Box callee_entry(const Subject& subject, const ir::Invoke& call, const Box& caller, Evaluator& evaluator);

/// What a procedure's callers may learn from the state at its exit.
Box callee_exit(const Subject& subject, ir::ProcedureId callee, const Box& exit);

/// Turns the caller's state into that after the call, given the callee's at its return.
void return_from(const Subject& subject, const ir::Invoke& call, const Box& after, Box& caller);

}  // namespace stratify::analysis
