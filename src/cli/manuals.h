#pragma once

#include <array>
#include <string>

#include "cli/grammar.h"

/// Descriptions of the grammar, for people and for shells.
namespace stratify::cli {

std::string general_help();
std::string command_help(const CommandSpec& command);
std::string man_page();
std::string bash_completion();
std::string zsh_completion();

/// What `stratify generate` prints, by name.
inline constexpr auto generated_names = spelled("man", "bash", "zsh");
inline constexpr std::array generators = {man_page, bash_completion, zsh_completion};
inline constexpr std::string_view generate_summary = "Print the man page or a shell's completion script";

}  // namespace stratify::cli
