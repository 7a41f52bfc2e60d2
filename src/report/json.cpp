#include "report/formats.h"
#include "report/json_value.h"
#include "stratify/names.h"

namespace stratify::report {
namespace {

constexpr int format_version = 1;

Json describe(const Position& position) {
  return {{"file", position.file}, {"line", position.line}, {"column", position.column}};
}

Json describe(const Iterate& iterate) {
  Json constraints = Json::array();
  for (const LinearConstraint& constraint : iterate.constraints) {
    Json terms = Json::object();
    for (const auto& [variable, coefficient] : constraint.terms) terms[variable] = coefficient;
    constraints.push_back({{"terms", std::move(terms)},
                           {"constant", constraint.constant},
                           {"equality", constraint.is_equality}});
  }
  return {{"scheme", iterate.scheme},
          {"stratum", iterate.stratum},
          {"phase", iterate.is_descending ? "descending" : "ascending"},
          {"step", iterate.step},
          {"invariant", iterate.invariant},
          {"constraints", std::move(constraints)}};
}

Json describe(const LoopResult& loop, std::string_view invariant_key) {
  Json entry = describe(loop.position);
  if (loop.comparison) entry["classic"] = loop.comparison->classic;
  entry[invariant_key] = loop.invariant;
  if (!loop.quantified.empty()) entry["quantified"] = loop.quantified;
  entry["operands"] = Json::array();
  for (const Operand& operand : loop.operands) entry["operands"].push_back(operand.text);
  if (loop.comparison) entry["relation"] = name_of(loop.comparison->relation);
  for (const Iterate& iterate : loop.trace) entry["trace"].push_back(describe(iterate));
  return entry;
}

Json describe(const FunctionResult& function) {
  Json entry = {{"name", function.name}, {"file", function.position.file}, {"line", function.position.line}};
  if (function.may_return) entry["may_return"] = *function.may_return;
  entry["dependencies"] = Json::array();
  for (const auto& [from, to] : function.dependencies)
    entry["dependencies"].push_back(Json::array({from, to}));
  entry["strata"] = function.strata;
  entry["predecessors"] = function.predecessors;
  entry["loops"] = Json::array();
  for (const LoopResult& loop : function.loops) entry["loops"].push_back(describe(loop, "invariant"));
  return entry;
}

Json describe(const Explanation& explanation) {
  const Cause& cause = explanation.cause;
  Json entry = {{"id", explanation.id}, {"kind", name_of(cause.kind)}};
  entry.update(describe(cause.position));
  entry["name"] = cause.name;
  entry["message"] = explanation.message;
  entry["remedy"] = explanation.remedy;
  return entry;
}

Json describe(const Counterexample& example) {
  Json entry = {{"inputs", Json::array()}, {"path", Json::array()}, {"values", example.values}};
  for (const Counterexample::Choice& input : example.inputs) {
    Json& item = entry["inputs"].emplace_back(Json{{"function", input.function}});
    item.update(describe(input.position));
    if (!input.name.empty()) item["name"] = input.name;
    item["value"] = input.value;
  }
  for (const Counterexample::Step& step : example.path)
    entry["path"].emplace_back(describe(step.position)).update({{"text", step.text}, {"depth", step.depth}});
  if (!example.reproducer.empty()) entry["reproducer"] = example.reproducer;
  return entry;
}

Json describe(const Finding& finding, const std::vector<Explanation>& causes) {
  const CheckResult& check = *finding.check;
  Json entry = describe(check.position);
  entry["end_line"] = check.end.line;
  entry["end_column"] = check.end.column;
  entry["function"] = check.function;
  entry["kind"] = name_of(check.kind);
  entry["verdict"] = name_of(check.verdict);
  entry["message"] = finding.message;
  if (finding.status == Finding::Status::safe) return entry;
  entry["values"] = check.values;
  entry["call_path"] = Json::array();
  for (const CallSite& call : check.call_path) {
    entry["call_path"].emplace_back(describe(call.position))["callee"] = call.callee;
  }
  entry["fingerprint"] = finding.fingerprint;
  if (finding.status == Finding::Status::suppressed) entry["suppressed"] = finding.reason;
  if (finding.status == Finding::Status::baselined) entry["baselined"] = true;
  if (finding.is_newer_than_baseline) entry["newer_than_baseline"] = true;
  entry["cause"] = describe(causes[finding.cause]);
  if (check.counterexample) entry["counterexample"] = describe(*check.counterexample);
  return entry;
}

/// What the verdicts do not cover, and what runs beside what.
Json scope_of(const Report& report) {
  Json scope = {{"unreached", Json::array()}, {"limits", Json::array()}, {"contexts", Json::array()}};
  for (const auto& [name, position] : report.results.unreached)
    scope["unreached"].push_back({{"name", name}, {"file", position.file}, {"line", position.line}});
  for (const auto& [name, function, position] : report.results.limits) {
    scope["limits"].push_back(
        {{"name", name}, {"function", function}, {"file", position.file}, {"line", position.line}});
  }
  for (const auto& [name, kind, reason] : report.results.contexts)
    scope["contexts"].push_back({{"name", name}, {"kind", name_of(kind)}, {"reason", reason}});
  if (report.outputs.checks) scope["unchecked_files"] = report.unchecked_files();
  return scope;
}

/// `list` goes under `key`, among what every command reports.
Json document(const Report& report, std::string_view key, Json list) {
  const Results& results = report.results;
  Json whole = {{"format", format_version}, {"complete", results.complete}};
  whole[key] = std::move(list);
  if (key == "functions") {
    Json checks = Json::array();
    for (const Finding& finding : report.findings) checks.push_back(describe(finding, report.causes));
    whole["checks"] = std::move(checks);
  }
  whole["assumptions"] = results.assumptions;
  whole.update(scope_of(report));
  if (const auto& certificate = results.certificate) {
    whole["certificate"] = {{"valid", certificate->valid},
                            {"invalid", certificate->invalid},
                            {"undecided", certificate->undecided},
                            {"uncovered", certificate->uncovered}};
    if (!certificate->failures.empty()) whole["certificate"]["failures"] = certificate->failures;
  }
  whole["seconds"] = {{"frontend", results.frontend_seconds}, {"analysis", results.analysis_seconds}};
  return whole;
}

Json by_function(const Report& report) {
  Json functions = Json::array();
  for (const FunctionResult& function : report.results.functions) functions.push_back(describe(function));
  return document(report, "functions", std::move(functions));
}

Json by_loop(const Report& report) {
  Json loops = Json::array();
  for (const FunctionResult& function : report.results.functions) {
    for (const LoopResult& loop : function.loops)
      loops.emplace_back(describe(loop, "stratified"))["function"] = function.name;
  }
  return document(report, "loops", std::move(loops));
}

}  // namespace

std::string to_json(const Report& report) {
  return dump(report.outputs.comparison ? by_loop(report) : by_function(report));
}

std::string to_page_json(const Report& report) {
  Json whole = by_function(report);
  whole["version"] = report.version;
  // The page counts alarms as the text does: each is a list of indices of checks.
  whole["alarms"] = Json::array();
  for (const Alarm& alarm : report.alarms()) {
    Json& checks = whole["alarms"].emplace_back();
    for (const Finding* finding : alarm) checks.push_back(finding - report.findings.data());
  }
  whole["files"] = Json::array();
  for (const SourceFile& file : report.results.files)
    whole["files"].push_back({{"path", file.path}, {"text", file.text}});
  return dump(whole, -1);
}

}  // namespace stratify::report
