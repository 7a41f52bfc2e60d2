#pragma once

#include <string>

#include "stratify/options.h"
#include "stratify/results.h"

namespace stratify {

struct InferredContracts {
  std::string header;  ///< For `Input::contracts`. Its last comment lists the alarms that are left.
  Results results;     ///< Of the check under that header.
};

/// Infers preconditions under which the checks of the entry points are proved. Throws `InputError`.
InferredContracts infer_contracts(const Input& input, const Options& options = {});

}  // namespace stratify
