#include "library/satisfiability.h"

#include "frontend/load.h"

namespace stratify {

ir::SourceProgram load_satisfiable(const Input& input, const Options& options,
                                   const ProgramAnalysis& analysis) {
  frontend::LoadOptions loading{.checks_races = options.is_checked(CheckKind::race), .jobs = options.jobs};
  frontend::Loaded loaded = frontend::load(input, loading);
  if (loaded.probes.checks.empty()) return std::move(loaded.program);

  ir::SourceProgram probes = loaded.program;
  probes.start = loaded.probes.start;
  probes.entries.clear();
  for (const auto& [name, id] : loaded.probes.checks) probes.checks[id].is_tacit = false;
  const Results results = analysis(probes, {.checks = {CheckKind::contract},
                                            .time_limit_seconds = options.time_limit_seconds,
                                            .memory_limit_mib = options.memory_limit_mib,
                                            .jobs = options.jobs,
                                            .interrupt = options.interrupt,
                                            .counterexamples = false});
  for (const auto& [name, id] : loaded.probes.checks) {
    const auto is_unreached = [&](const CheckResult& check) {
      return check.verdict <= Verdict::unreachable && check.message == probes.checks[id].claim;
    };
    if (std::ranges::any_of(results.checks, is_unreached)) loading.unsatisfiable.insert(name);
  }
  return loading.unsatisfiable.empty() ? std::move(loaded.program) : frontend::load(input, loading).program;
}

}  // namespace stratify
