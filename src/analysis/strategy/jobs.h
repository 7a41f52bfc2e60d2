#pragma once

#include <vector>

#include "analysis/relational/scalar_code.h"

namespace stratify::analysis {

/// Checks to judge and loops to describe, which one slice of a procedure serves. Jobs are independent.
struct Job {
  ir::ProcedureId procedure;
  std::vector<SiteId> goals;
  std::map<ir::BlockId, VarSet> observed;
  const Probe* probe = nullptr;  ///< In place of goals.
};

/// One job for each group of the sites that stand close together and read the same variables.
std::vector<Job> jobs_for_checks(const Subject& subject, const std::vector<ScalarCode>& code,
                                 const std::vector<SiteId>& open);

/// One job for each nest of the source's loops, over the variables in scope that the nest uses.
std::vector<Job> jobs_for_loops(const Subject& subject, const std::vector<ScalarCode>& code);

/// One job for each procedure, with all of the sites and, if asked, all of its loops.
std::vector<Job> jobs_for_procedures(const Subject& subject, const std::vector<SiteId>& open,
                                     bool observes_loops);

}  // namespace stratify::analysis
