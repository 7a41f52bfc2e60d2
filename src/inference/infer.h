#pragma once

#include <functional>

#include "frontend/interface.h"
#include "stratify/contracts.h"

namespace stratify::inference {

struct Verdicts {
  Results results;
  std::string header_path;  ///< As the positions of the results name it.
  bool is_at_full_effort = true;
};

/// Checks the program under the contracts of a header, given as text. A trial may spend less effort.
using Oracle = std::function<Verdicts(const std::string& header, bool is_trial)>;

/// The header is the last that `oracle` checked, without the postconditions that it could not prove.
InferredContracts infer(const ir::SourceProgram& program, const frontend::Interface& interface,
                        const Oracle& oracle);

}  // namespace stratify::inference
