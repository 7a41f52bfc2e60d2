#pragma once

#include <chrono>

#include "ir/proof.h"
#include "ir/source_program.h"
#include "stratify/options.h"

namespace stratify::analysis {

struct Outcome {
  Results results;
  ir::Proof proof;  ///< Filled only if the options ask for a certificate or its obligations.
};

/// Infers invariants and judges the checks. A time limit counts from `start`.
Outcome analyze(const ir::SourceProgram& source, const ir::NumericProgram& numeric, const Options& options,
                std::chrono::steady_clock::time_point start);

}  // namespace stratify::analysis
