#pragma once

#include <string>

#include "refute/run/story.h"

namespace stratify::refute {

/// A C file that defines what the program lacks, and takes the place of the library's input functions, so
/// that the story comes true. Empty if there can be none, or if the sanitizers would not see the failure.
std::string write_reproducer(const ir::SourceProgram& program, const ir::CheckSite& check,
                             const Story& story);

}  // namespace stratify::refute
