#pragma once

#include <map>
#include <set>

#include "frontend/interface.h"
#include "ir/source_program.h"
#include "stratify/options.h"

namespace stratify::frontend {

/// Code that the program never calls. From `start`, each check is reached if something can meet the contract
/// of the function that it is listed under.
struct ContractProbes {
  ir::FunctionId start = ir::none;
  std::map<std::string, ir::CheckId> checks;
};

struct LoadOptions {
  /// The functions whose contracts raise an alarm, and are not assumed.
  std::set<std::string> unsatisfiable;
  bool describes_entries = false;
  bool checks_races = false;
  unsigned jobs = 1;  ///< How many files are parsed at once; zero is one for each core.
};

struct Loaded {
  ir::SourceProgram program;
  ContractProbes probes;
  Interface interface;
};

/// Parses, links and translates the files of one program. Throws `InputError` if they are not valid C or are
/// past a limit of `frontend/limits.h`.
Loaded load(const Input& input, const LoadOptions& options);

inline ir::SourceProgram load(const Input& input) { return load(input, {}).program; }

}  // namespace stratify::frontend
