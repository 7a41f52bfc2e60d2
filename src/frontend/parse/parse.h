#pragma once

#include <memory>

#include "frontend/input/commands.h"
#include "frontend/parse/unit.h"

namespace stratify::frontend {

/// Runs Clang on one file. Throws `InputError` with its errors.
std::unique_ptr<Unit> parse_file(const Command& given);

/// Whether the library models may define `name`. This is far cheaper than parsing them.
bool models_mention(std::string_view name);

/// The library models, for the target of `user`.
std::unique_ptr<Unit> parse_models(const Unit& user);

}  // namespace stratify::frontend
