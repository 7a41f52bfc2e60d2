#include "cli/run.h"

#include <unistd.h>

#include <cstdlib>
#include <iostream>

#include "cli/output_file.h"
#include "cli/parse.h"
#include "cli/progress.h"
#include "report/baseline.h"
#include "report/files.h"
#include "report/formats.h"
#include "report/strings.h"
#include "report/suppression.h"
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
      return to_text(report, {wants_colour(request), request.is_verbose});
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

Results analyze_with_progress(const Request& request, const std::atomic<bool>& interrupt) {
  Options options = request.options;
  options.interrupt = &interrupt;
  std::optional<Progress> progress;
  if (!request.is_quiet) {
    progress.emplace();
    options.progress = [&](const std::string& stage) { progress->enter(stage); };
  }
  return analyze(request.input, options);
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
  }

  void protect(const std::vector<std::string>& inputs) const {
    if (results) results->protect(inputs);
    if (baseline) baseline->protect(inputs);
  }

  std::optional<OutputFile> results;
  std::optional<OutputFile> baseline;
};

ExitStatus execute(const Request& request, const std::atomic<bool>& interrupt) {
  const Destinations destinations(request);
  report::Baseline baseline;
  if (request.baseline)
    baseline = report::parse_baseline(report::read_file(*request.baseline), *request.baseline);

  const Results results = analyze_with_progress(request, interrupt);
  destinations.protect(results.inputs);

  report::Report report(results, request.options.outputs);
  report.version = version();
  if (request.command == Command::check) {
    for (const std::string& warning : apply_suppressions(report, request.options.checks)) say(warning);
  }
  if (destinations.baseline) {
    // A coarse result would accept alarms that a full one does not raise, and hide them if they became real.
    if (interrupt)
      throw InputError(*request.new_baseline + ": not written, since the analysis was interrupted");
    const std::string text = to_baseline(report);
    destinations.baseline->write(text);
    baseline = report::parse_baseline(text, *request.new_baseline);
  }
  if (const std::size_t stale = apply_baseline(report, baseline)) {
    say(*request.baseline + ": note: " + report::counted(stale, "alarm") +
        " no longer raised; --write-baseline renews the file");
  }

  const std::string output = render(report, request);
  if (destinations.results) {
    destinations.results->write(output);
  } else {
    write_standard_output(output);
  }

  if (results.certificate && !request.is_quiet) {
    for (const std::string& doubt : results.certificate->doubts)
      say("stratify: undecided obligation: " + doubt);
  }
  if (results.certificate && results.certificate->invalid > 0) {
    for (const std::string& failure : results.certificate->failures)
      say("stratify: invalid certificate: " + failure);
    return internal_error;
  }
  return request.command == Command::check && report.count(report::Finding::Status::alarm) > 0 ? not_proved
                                                                                               : success;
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
