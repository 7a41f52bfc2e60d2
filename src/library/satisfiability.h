#pragma once

#include <functional>

#include "ir/source_program.h"
#include "stratify/options.h"

namespace stratify {

using ProgramAnalysis = std::function<Results(const ir::SourceProgram&, const Options&)>;

/// Loads the program. A contract that `analysis` finds nothing to meet raises an alarm there, and is not
/// assumed.
ir::SourceProgram load_satisfiable(const Input& input, const Options& options,
                                   const ProgramAnalysis& analysis);

}  // namespace stratify
