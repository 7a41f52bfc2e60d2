#pragma once

#include <string>

#include "cli/grammar.h"

/// Descriptions of the grammar, for people and for shells.
namespace stratify::cli {

std::string general_help();
std::string command_help(const CommandSpec& command);
std::string man_page();
std::string bash_completion();
std::string zsh_completion();

}  // namespace stratify::cli
