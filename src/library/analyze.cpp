#include "analysis/analyze.h"

#include <algorithm>
#include <chrono>

#include "certify/certify.h"
#include "frontend/load.h"
#include "memory/lower.h"
#include "refute/refute.h"
#include "stratify/stratify.h"

namespace stratify {

Results analyze(const Input& input, const Options& options) {
  using Clock = std::chrono::steady_clock;
  const auto seconds_since = [](Clock::time_point time) {
    return std::chrono::duration<double>(Clock::now() - time).count();
  };
  const auto enter = [&](const std::string& stage) {
    if (options.progress) options.progress(stage);
  };

  const Clock::time_point start = Clock::now();
  enter("reading the source");
  const ir::SourceProgram source = frontend::load(input);
  enter("modelling memory");
  const ir::NumericProgram numeric = memory::lower(source);
  const double frontend_seconds = seconds_since(start);

  auto [results, proof] = analysis::analyze(source, numeric, options, start);
  results.frontend_seconds = frontend_seconds;
  results.analysis_seconds = seconds_since(start) - frontend_seconds;
  results.files = source.files;
  results.inputs = source.inputs;
  results.pointer_bytes = source.pointer_bytes;
  results.int_bytes = source.int_bytes;
  results.long_bytes = source.long_bytes;
  results.contexts = source.contexts;
  results.unreached = source.unreached;

  const auto remaining = [&] {
    Options rest = options;
    if (options.time_limit_seconds)
      rest.time_limit_seconds = std::max(0.0, *options.time_limit_seconds - seconds_since(start));
    return rest;
  };
  if (options.counterexamples) {
    refute::add_counterexamples(source, remaining(), results);
    results.analysis_seconds = seconds_since(start) - frontend_seconds;
  }
  if (options.certify) {
    enter("certifying");
    results.certificate = certify::check(source, numeric, proof, remaining());
  }
  if (options.export_obligations) results.obligations = certify::to_smt2(source, numeric, proof);
  return std::move(results);
}

std::string_view version() { return STRATIFY_VERSION; }

}  // namespace stratify
