#pragma once

#include "frontend/contracts/contract.h"
#include "frontend/emit/program_builder.h"

namespace stratify::frontend {

/// Adds, to the finished program, what contracts ask of statements anywhere in it:
///
/// - a write to a promised object may change each object that may overlap it, and pointers to the two may be
/// equal;
/// - a write to one that is only promised to be readable fails its bounds check;
/// - a write, while a function with an `assigns` clause runs, stays within what that clause names.
///
/// All are ordinary statements, so the analysis knows nothing of contracts.
void watch_writes(ProgramBuilder& builder, const Contracts& contracts);

}  // namespace stratify::frontend
