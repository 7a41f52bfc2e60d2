#include "cli/run.h"

#include <fmt/format.h>
#include <unistd.h>

#include <cstdlib>
#include <iostream>
#include <map>

#include "cli/output_file.h"
#include "cli/parse.h"
#include "cli/progress.h"
#include "report/baseline.h"
#include "report/files.h"
#include "report/formats.h"
#include "report/strings.h"
#include "report/suppression.h"
#include "stratify/contracts.h"
#include "stratify/stratify.h"

namespace stratify::cli {
namespace {

void say(const std::string& message) {
  for (const std::string_view line : report::split(message, '\n'))
    std::cerr << report::printable(line) << '\n';
}

bool wants_colour(const Request& request) {
  if (request.colour != When::automatic) return request.colour == When::always;
  const char* refusal = std::getenv("NO_COLOR");
  return !request.output && (!refusal || *refusal == '\0') && is_capable_terminal(STDOUT_FILENO);
}

std::string render(const report::Report& report, const Request& request) {
  switch (request.format) {
    case Format::text:
      return to_text(report, {.colour = wants_colour(request),
                              .is_verbose = request.is_verbose,
                              .shows_all = request.shows_all,
                              .is_for_terminal = !request.output && isatty(STDOUT_FILENO) != 0});
    case Format::json:
      return to_json(report);
    case Format::sarif:
      return to_sarif(report);
    case Format::html:
      return to_html(report);
    case Format::acsl:
      return to_acsl(report);
    case Format::witness:
      return to_witness(report);
    case Format::smt2:
      return report.results.obligations;
    case Format::dot:
      return to_dot(report);
  }
  throw std::logic_error("unknown format");
}

/// The page's invariants, strata and iterates come from a run of their own, since computing them spends the
/// budgets differently, and verdicts must not depend on the format.
void add_loops_for_page(const Input& input, Options options, Results& results) {
  options.outputs = {.checks = false, .invariants = true, .strata = true, .comparison = true};
  options.trace = true;
  options.certify = false;
  if (options.time_limit_seconds)
    options.time_limit_seconds =
        std::max(0.0, *options.time_limit_seconds - results.frontend_seconds - results.analysis_seconds);
  Results loops = analyze(input, options);
  results.functions = std::move(loops.functions);
  results.complete = results.complete && loops.complete;
}

template <typename Work>
auto with_progress(const Request& request, const std::atomic<bool>& interrupt, const Work& work) {
  Options options = request.options;
  options.interrupt = &interrupt;
  std::optional<Progress> progress;
  if (!request.is_quiet) {
    progress.emplace();
    options.progress = [&](const std::string& stage) { progress->enter(stage); };
  }
  return work(options);
}

Results analyze_with_progress(const Request& request, const std::atomic<bool>& interrupt) {
  return with_progress(request, interrupt, [&](const Options& options) {
    Results results = analyze(request.input, options);
    if (request.format == Format::html) add_loops_for_page(request.input, options, results);
    return results;
  });
}

/// The files that a request writes.
struct Destinations {
  explicit Destinations(const Request& request) {
    if (request.output) results.emplace(*request.output);
    if (request.new_baseline) baseline.emplace(*request.new_baseline);
    if (results && baseline && !results->target().empty() && results->target() == baseline->target()) {
      throw InputError(*request.output + ": cannot hold both the results and the baseline");
    }
    if (results && request.baseline) results->protect({*request.baseline});
    protect(request.input.files);
    protect(request.input.contracts);
    if (request.config) protect({*request.config});
  }

  void protect(const std::vector<std::string>& inputs) const {
    if (results) results->protect(inputs);
    if (baseline) baseline->protect(inputs);
  }

  void write(const std::string& output) const {
    if (results) {
      results->write(output);
    } else {
      write_standard_output(output);
    }
  }

  std::optional<OutputFile> results;
  std::optional<OutputFile> baseline;
};

/// Each is named after the place of its alarm, such as `adc-12-bounds.c`.
void write_reproducers(const report::Report& report, const std::string& folder) {
  std::error_code error;
  std::filesystem::create_directories(folder, error);
  if (error) throw InputError(folder + ": cannot write: " + error.message());
  std::map<std::string, unsigned> uses;
  for (const report::Alarm& alarm : report.alarms()) {
    const CheckResult& check = *alarm.front()->check;
    if (!check.counterexample || check.counterexample->reproducer.empty()) continue;
    std::string name = fmt::format("{}-{}-{}", std::filesystem::path(check.position.file).stem().string(),
                                   check.position.line, name_of(check.kind));
    if (const unsigned use = ++uses[name]; use > 1) name += fmt::format("-{}", use);
    const OutputFile file(std::filesystem::path(folder) / (name + ".c"));
    file.protect(report.results.inputs);
    file.write(check.counterexample->reproducer);
  }
}

void write_contracts(const Request& request, const Destinations& destinations,
                     const std::atomic<bool>& interrupt) {
  const InferredContracts inferred = with_progress(
      request, interrupt, [&](const Options& options) { return infer_contracts(request.input, options); });
  destinations.protect(inferred.results.inputs);
  if (interrupt) throw InputError("no contracts were written, since the analysis was interrupted");
  destinations.write(inferred.header);
}

ExitStatus execute(const Request& request, const std::atomic<bool>& interrupt) {
  const Destinations destinations(request);
  if (request.command == Command::contracts) {
    write_contracts(request, destinations, interrupt);
    return success;
  }
  std::optional<report::Baseline> baseline;
  if (request.baseline)
    baseline = report::parse_baseline(report::read_file(*request.baseline), *request.baseline);

  const Results results = analyze_with_progress(request, interrupt);
  destinations.protect(results.inputs);

  report::Report report(results, request.options.outputs);
  report.version = version();
  if (request.command == Command::check) {
    for (const std::string& warning : apply_suppressions(report, request.options)) say(warning);
  }
  if (destinations.baseline) {
    // A coarse result would accept alarms that a full one does not raise, and hide them if they became real.
    if (interrupt)
      throw InputError(*request.new_baseline + ": not written, since the analysis was interrupted");
    const std::string text = to_baseline(report, request.options);
    destinations.baseline->write(text);
    baseline = report::parse_baseline(text, *request.new_baseline);
  }
  if (const std::size_t stale = baseline ? apply_baseline(report, *baseline) : 0) {
    say(*request.baseline + ": note: " + report::counted(stale, "alarm") +
        " no longer raised; --write-baseline renews the file");
  }

  if (request.reproducers) write_reproducers(report, *request.reproducers);
  destinations.write(render(report, request));

  if (results.certificate && !request.is_quiet) {
    for (const std::string& doubt : results.certificate->doubts)
      say("stratify: undecided obligation: " + doubt);
  }
  if (results.certificate && results.certificate->invalid > 0) {
    for (const std::string& failure : results.certificate->failures)
      say("stratify: invalid certificate: " + failure);
    return internal_error;
  }
  return request.command == Command::check && report.has_failing_alarm() ? not_proved : success;
}

}  // namespace

ExitStatus run(std::vector<std::string> arguments, const std::atomic<bool>& interrupt) {
  try {
    const auto parsed = parse(std::move(arguments));
    if (const auto* request = std::get_if<Request>(&parsed)) return execute(*request, interrupt);
    write_standard_output(std::get<std::string>(parsed));
    return success;
  } catch (const InputError& error) {
    say(std::string("stratify: ") + error.what());
    return wrong_input;
  } catch (const std::bad_alloc&) {
    std::cerr << "stratify: out of memory; --memory-limit trades precision for space\n";
  } catch (const std::exception& error) {
    say(std::string("stratify: internal error: ") + error.what());
  }
  return internal_error;
}

}  // namespace stratify::cli
