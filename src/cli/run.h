#pragma once

#include <atomic>
#include <string>
#include <vector>

#include "cli/request.h"

namespace stratify::cli {

/// Does what the arguments ask, and reports every failure itself. Once `interrupt` is true, the analysis ends
/// early with what it has.
ExitStatus run(std::vector<std::string> arguments, const std::atomic<bool>& interrupt);

}  // namespace stratify::cli
