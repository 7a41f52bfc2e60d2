#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include "report/sources.h"
#include "stratify/options.h"
#include "stratify/results.h"

namespace stratify::report {

/// What a check's verdict means for the user.
struct Finding {
  enum class Status {
    safe,        ///< Proved or unreachable.
    alarm,       ///< Not proved, and not excused.
    suppressed,  ///< Not proved; excused by a comment.
    baselined,   ///< Not proved; listed in the baseline.
  };

  const CheckResult* check;
  Status status = Status::safe;
  std::string fingerprint;  ///< Unless safe. It stays the same when lines move or are indented anew.
  std::string reason;       ///< If suppressed.
};

/// Alarms that have one cause; the first stands for all.
using Group = std::vector<const Finding*>;

/// Results, ready to be written in any format.
struct Report {
  /// The results must outlive the report.
  Report(const Results& analysed, const Outputs& wanted);

  std::size_t count(Finding::Status status) const;
  std::size_t count(Verdict verdict) const;
  /// In order of position.
  std::vector<Group> groups() const;

  const Results& results;
  Outputs outputs;
  Sources sources;
  std::vector<Finding> findings;  ///< One for each check.
  std::string version;            ///< The analyser's.
};

}  // namespace stratify::report
