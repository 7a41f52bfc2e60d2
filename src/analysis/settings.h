#pragma once

#include "analysis/workers.h"
#include "domains/relations.h"
#include "effort/ledger.h"
#include "stratify/options.h"

namespace stratify::analysis {

/// The options, with a choice made for each that the user left open.
struct Settings {
  Settings(const Options& options, const effort::Ledger& ledger);

  bool uses(Technique technique) const { return !is_bare && !without.contains(technique); }

  bool is_bare;
  Scheme scheme;
  DomainKind domain;
  Dependencies dependencies;
  Focus focus;
  unsigned delay;
  unsigned narrowing;
  std::uint64_t steps;  ///< The unit of the stages' budgets.
  // The budgets of the same names.
  std::uint64_t interval_steps;
  std::size_t slice_variables;
  std::size_t slice_blocks;
  std::size_t contract_globals;
  Workers workers;
  std::set<Technique> without;
  domains::Relations top;  ///< Of the relational domain.
};

}  // namespace stratify::analysis
