#pragma once

#include <string_view>

#include "stratify/names.h"
#include "stratify/options.h"
#include "stratify/results.h"

namespace stratify {

/// Analyses one C program. Throws `InputError` if it cannot be read or compiled.
/// Calls share no state, so several may run at once.
Results analyze(const Input& input, const Options& options = {});

/// Such as "1.2.3".
std::string_view version();

}  // namespace stratify
