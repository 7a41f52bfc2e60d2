#pragma once

#include <set>
#include <string>
#include <string_view>

#include "report/report.h"

namespace stratify::report {

/// The alarms that a project has accepted.
struct Baseline {
  std::set<std::string> fingerprints;
  std::set<CheckKind> kinds;  ///< That were checked when it was written.
};

/// Throws `InputError`, which names `path`, if the text is not a baseline of a known version.
Baseline parse_baseline(std::string_view text, const std::string& path);
/// Marks the alarms that the baseline lists, and those of kinds that it did not check. Returns how many of
/// its entries match none.
std::size_t apply_baseline(Report& report, const Baseline& baseline);
/// A baseline that lists each alarm that no comment suppresses.
std::string to_baseline(const Report& report, const Options& options);

}  // namespace stratify::report
