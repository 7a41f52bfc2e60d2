#pragma once

#include <set>
#include <string>
#include <string_view>

#include "cli/grammar.h"

namespace stratify::cli {

inline constexpr std::string_view default_config = "stratify.toml";

/// Applies the settings of a TOML file, except those of the options that are `overridden`. Its compiler flags
/// go before those of the request, and its files count only if the request names none. Throws `InputError`,
/// which names the file and the line.
void apply_config(const std::string& path, const CommandSpec& command,
                  const std::set<std::string>& overridden, Request& request);

}  // namespace stratify::cli
