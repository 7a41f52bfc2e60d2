#pragma once

#include <memory>

#include "frontend/input/commands.h"
#include "frontend/parse/unit.h"

namespace stratify::frontend {

/// Runs Clang on one file. Throws `InputError` with its errors.
std::unique_ptr<Unit> parse_file(const Command& given);

/// Library models, for the target of `user`. Throws `std::logic_error` if they do not compile.
std::unique_ptr<Unit> parse_models(const Unit& user, std::string text);

}  // namespace stratify::frontend
