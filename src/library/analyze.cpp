#include "analysis/analyze.h"

#include <algorithm>
#include <chrono>

#include "certify/certify.h"
#include "library/listing.h"
#include "library/satisfiability.h"
#include "memory/lower.h"
#include "refute/refute.h"
#include "stratify/stratify.h"

namespace stratify {

namespace {

using Clock = std::chrono::steady_clock;

Results analyze_program(const ir::SourceProgram& source, const Options& options, Clock::time_point start) {
  const auto seconds_since = [](Clock::time_point time) {
    return std::chrono::duration<double>(Clock::now() - time).count();
  };
  const auto enter = [&](const std::string& stage) {
    if (options.progress) options.progress(stage);
  };

  const double frontend_seconds = seconds_since(start);

  analysis::Limits limits(options, start);
  const auto uses = [&](Technique technique) {
    return !options.bare && !options.without.contains(technique);
  };
  values::Rounds rounds(
      source,
      {uses(Technique::unrolling), uses(Technique::disjunction) && uses(Technique::partitioning),
       options.domain != DomainKind::interval},
      [&] { return limits.are_reached(); });
  enter("values");
  rounds.glance();
  const Outputs& outputs = options.outputs;
  const bool is_certified = options.certify || options.export_obligations;
  Verdicts verdicts = options.bare || !(outputs.checks || is_certified)
                          ? undecided(source, rounds)
                          : decide(source, rounds, options, limits);

  // Invariants and certificates speak of the whole program, and so does the paper's setting.
  ir::NumericProgram numeric;
  analysis::Outcome whole;
  if (options.bare || outputs.invariants || outputs.strata || outputs.comparison || is_certified) {
    enter("modelling memory");
    effort::Ledger ledger(options.effort);
    numeric = memory::lower(source, rounds.findings(), nullptr, ledger);
    whole = analysis::analyze(source, numeric, options, limits, ledger);
    if (options.bare) verdicts.checks = whole.checks;
    if (is_certified && !options.bare) claim(source, verdicts, options, whole.proof);
  }

  Results results;
  results.complete = !limits.were_reached() && !whole.has_given_up;
  results.functions = list_functions(source, verdicts, std::move(whole.functions));
  results.assumptions = source.assumptions;
  results.assumptions.insert(results.assumptions.end(), rounds.assumptions().begin(),
                             rounds.assumptions().end());
  list_checks(source, verdicts, rounds, options, results);
  results.frontend_seconds = frontend_seconds;
  results.analysis_seconds = seconds_since(start) - frontend_seconds;
  results.files = source.files;
  results.inputs = source.inputs;
  results.pointer_bytes = source.pointer_bytes;
  results.int_bytes = source.int_bytes;
  results.long_bytes = source.long_bytes;
  results.contexts = source.contexts;
  results.unreached = list_unreached(source, rounds);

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
    results.certificate = certify::check(source, numeric, whole.proof, remaining());
  }
  if (options.export_obligations) results.obligations = certify::to_smt2(source, numeric, whole.proof);
  return results;
}

}  // namespace

Results analyze(const Input& input, const Options& options) {
  const Clock::time_point start = Clock::now();
  if (options.progress) options.progress("reading the source");
  const ir::SourceProgram source =
      load_satisfiable(input, options, [&](const ir::SourceProgram& probes, const Options& plain) {
        return analyze_program(probes, plain, start);
      });
  return analyze_program(source, options, start);
}

std::string_view version() { return STRATIFY_VERSION; }

}  // namespace stratify
