#pragma once

#include "frontend/input/commands.h"
#include "frontend/input/database.h"

namespace stratify::frontend {

/// What the entry's compiler would make of its command. `extra` are the user's own flags. Nothing is run.
Command read_entry(const Entry& entry, const ShellWords& extra);

/// For a file that comes with the user's flags alone.
Command read_flags(const std::string& file, const ShellWords& flags);

}  // namespace stratify::frontend
