#pragma once

#include <functional>
#include <map>
#include <vector>

#include "analysis/relational/slice_problem.h"

namespace stratify::analysis {

/// One value that a loop head took.
struct TracedValue {
  Scheme scheme;
  VarSet stratum;
  bool is_descending;
  unsigned step;
  Cases value;
};

/// What one analysis of a slice found. Blocks are those of the procedure.
struct Solution {
  std::vector<Possibilities> checks;  ///< For each of the slice's criterion.
  domains::Relations probed;          ///< Or, if the criterion is a probe, its answer.

  /// At each cut point and source loop of the slice.
  std::map<ir::BlockId, Cases> invariants;
  /// Those of the lower strata, on which the others rest.
  std::vector<std::pair<ir::BlockId, Cases>> lemmas;
  /// The loops at whose head a variable has lost a bound that it had on entry.
  std::vector<ir::BlockId> lost_bounds;
  std::map<ir::BlockId, std::vector<TracedValue>> traces;
};

/// How to analyse a slice.
struct Method {
  Scheme scheme = Scheme::classic;
  /// Whether strata are wanted for the loop with this head. By default, for all.
  std::function<bool(ir::BlockId head)> helps;
  bool finds_lost_bounds = false;
  bool is_traced = false;
  const VarSet* probed = nullptr;  ///< The variables of the probe, if that is the criterion.
};

/// Runs a scheme on the strata of a slice of a procedure. May throw `Abandoned`.
Solution analyse_slice(const Environment& environment, ir::ProcedureId procedure, const strata::Slice& slice,
                       const Method& method);

}  // namespace stratify::analysis
