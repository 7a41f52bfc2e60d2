#pragma once

#include "report/formats.h"
#include "report/text_page.h"

namespace stratify::report {

/// Each alarm with its source line, the confirmed ones first.
void write_checks(TextPage& page, const Report& report, const TextStyle& style);

/// Where there are many alarms: their main causes and files, and the code that is never reached.
void write_digest(TextPage& page, const Report& report);

}  // namespace stratify::report
