#pragma once

#include <functional>
#include <optional>

#include "ir/numeric_program.h"

namespace stratify::strata {

/// What is read in place of a variable, or of a table's element; nothing if the variable is kept.
using Outside = std::function<std::optional<ir::Expr>(const ir::Expr& read)>;

/// Keeps the variables of `stratum`; any other is any value of its type.
Outside outside_of(const VarSet& stratum);

/// The instruction with each read of an outside variable replaced.
ir::Instruction restrict_reads(const ir::Instruction& instruction, const Outside& outside);

}  // namespace stratify::strata
