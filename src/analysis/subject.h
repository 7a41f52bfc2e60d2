#pragma once

#include <vector>

#include "fixpoint/order.h"
#include "ir/flow.h"
#include "ir/possibilities.h"
#include "ir/source_program.h"
#include "strata/slice.h"

namespace stratify::analysis {

using ir::Possibilities;
using SiteId = std::uint32_t;

/// One check statement. A check of the source has one for each calling context that was expanded.
struct Site {
  ir::ProcedureId procedure;
  strata::Place place;
  const ir::Check* check;
};

/// The program under analysis, with what follows from its text alone.
struct Subject {
  Subject(const ir::SourceProgram& source_program, const ir::NumericProgram& numeric_program);

  const strata::Code& code(ir::ProcedureId procedure) const { return program.procedures[procedure].graph; }
  CheckKind kind(SiteId site) const { return source.checks[sites[site].check->id].kind; }
  /// The conditions that decide a site: its own, and the tests just before it if that is a constant, as where
  /// an assertion has become a branch.
  std::vector<ir::Expr> conditions(SiteId site) const;

  const ir::SourceProgram& source;
  const ir::NumericProgram& program;
  std::vector<ir::Footprint> footprints;
  std::vector<VarSet> shared_variables;  ///< By procedure: all of its footprint.
  std::vector<fixpoint::Order> orders;
  /// By procedure and block: whether it heads a cycle or a loop of the source.
  std::vector<std::vector<bool>> is_cut_point;
  /// Those of one block stand together, in order. Blocks that no path reaches have none.
  std::vector<Site> sites;
  std::vector<std::vector<SiteId>> first_site;  ///< By procedure and block.
};

}  // namespace stratify::analysis
