#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include "report/causes.h"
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
  std::string message;  ///< The check's, without doubt if it is violated.
  Status status = Status::safe;
  std::string fingerprint;  ///< Unless safe. It stays the same when lines move or are indented anew.
  std::string reason;       ///< If suppressed.
  std::size_t alarm = 0;    ///< Unless safe: equal among the findings that make one alarm.
  std::size_t cause = 0;    ///< Unless safe: an index into `Report::causes`.
  /// An alarm of a kind that the baseline did not check. It does not fail the run.
  bool is_newer_than_baseline = false;
};

/// Checks that say the same thing; the first, which is the gravest, stands for all.
using Alarm = std::vector<const Finding*>;

/// Results, ready to be written in any format.
struct Report {
  /// The results must outlive the report.
  Report(const Results& analysed, const Outputs& wanted);

  std::size_t count(Finding::Status status) const;
  std::size_t count(Verdict verdict) const;
  /// Those that are not excused, in order of position.
  std::vector<Alarm> alarms() const;
  bool has_failing_alarm() const;
  /// The C files that hold no check.
  std::vector<std::string> unchecked_files() const;

  const Results& results;
  Outputs outputs;
  Sources sources;
  std::vector<Finding> findings;    ///< One for each check.
  std::vector<Explanation> causes;  ///< That of the most alarms first.
  std::string version;              ///< The analyser's.
};

inline bool is_confirmed(const Alarm& alarm) { return alarm.front()->check->counterexample.has_value(); }

}  // namespace stratify::report
