#pragma once

#include "analysis/intervals/interval_pass.h"
#include "analysis/signals/circuit.h"

namespace stratify::analysis::signals {

/// What to follow through a program.
struct Interest {
  std::vector<bool> sites;
  std::vector<bool> variables;  ///< All that those sites, and the loops to describe, depend on.
  bool describes_loops = false;
  unsigned most_turns = 0;    ///< A loop that may take more is not unrolled.
  std::uint64_t origins = 0;  ///< How many named ones are floats, or integers that look like filters.
};

/// A program as a circuit, with the places where something is asked of it.
struct Trace {
  /// One time that a check is reached.
  struct Test {
    SiteId site;
    Signal guard;
    Signal condition;
    std::vector<Signal> shown;
  };
  /// One time that the head of a loop is reached.
  struct Visit {
    ir::ProcedureId procedure;
    ir::BlockId head;
    Signal guard;
    std::vector<std::pair<VarId, Signal>> values;
  };

  Circuit circuit;
  std::vector<Test> tests;
  std::vector<Visit> visits;
  std::vector<bool> is_skipped;  ///< By procedure: whether some of its runs are not in the circuit.
  bool has_longer_loop = false;  ///< Whether a larger `most_turns` might give another circuit.
};

/// Runs the program on symbols. Calls are followed, loops with a few constant turns are unrolled, and the
/// others are cut by delays. May throw `Abandoned`.
Trace trace(const Subject& subject, const ProgramBoxes& boxes, const Interest& interest, Budget& budget);

}  // namespace stratify::analysis::signals
