#pragma once

#include "ir/source_program.h"

namespace stratify::frontend {

/// An attempt to take a mutex branches on its result, and so does its caller soon after. This copies the code
/// in between, so that the path that holds the mutex does not meet the other before that test.
void separate_lock_attempts(ir::SourceProgram& program);

}  // namespace stratify::frontend
