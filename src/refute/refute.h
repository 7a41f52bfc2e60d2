#pragma once

#include "ir/source_program.h"
#include "stratify/options.h"

namespace stratify::refute {

/// Searches, within a budget of work, for inputs that fail the checks of `results` that have an alarm. Each
/// failure that it can replay from the entry point becomes that check's counterexample, and gives it its call
/// path.
void add_counterexamples(const ir::SourceProgram& program, const Options& options, Results& results);

}  // namespace stratify::refute
