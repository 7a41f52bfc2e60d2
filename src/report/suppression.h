#pragma once

#include <set>
#include <string>
#include <vector>

#include "report/report.h"

namespace stratify::report {

/// Marks the alarms that a comment such as `// stratify-ignore bounds,null: reason` excuses. A comment speaks
/// of its own line or, if nothing else stands there, of the next. Returns a warning for each comment that is
/// malformed, or that excuses nothing although its kinds were checked.
std::vector<std::string> apply_suppressions(Report& report, const Options& options);

}  // namespace stratify::report
