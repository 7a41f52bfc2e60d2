#pragma once

#include "analysis/workers.h"
#include "domains/relations.h"
#include "stratify/options.h"

namespace stratify::analysis {

/// The options, with a choice made for each that the user left open.
struct Settings {
  explicit Settings(const Options& options);

  bool uses(Technique technique) const { return !is_bare && !without.contains(technique); }

  bool is_bare;
  Scheme scheme;
  DomainKind domain;
  Dependencies dependencies;
  Focus focus;
  unsigned delay;
  unsigned narrowing;
  Workers workers;
  std::set<Technique> without;
  domains::Relations top;  ///< Of the relational domain.
};

}  // namespace stratify::analysis
