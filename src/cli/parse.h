#pragma once

#include <string>
#include <variant>
#include <vector>

#include "cli/request.h"

namespace stratify::cli {

/// What to do, or text to print instead, as for `--help`. The arguments do not include the program's name.
/// Throws `InputError` if they are wrong.
std::variant<Request, std::string> parse(std::vector<std::string> arguments);

}  // namespace stratify::cli
