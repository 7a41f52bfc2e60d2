#include <fmt/format.h>

#include <array>

#include "report/files.h"
#include "report/formats.h"
#include "report/json_value.h"
#include "report/strings.h"
#include "stratify/names.h"

namespace stratify::report {
namespace {

struct Rule {
  std::string_view name, summary, description, advice;
  std::vector<int> weaknesses;  ///< In MITRE's Common Weakness Enumeration.
  std::string_view severity;    ///< From 0 to 10, as code scanning ranks it.
};

/// In the order of `CheckKind`.
std::array<Rule, names<CheckKind>.size()> all_rules() {
  return {{
      {"FailedAssertion",
       "An assertion may fail",
       "The condition of an assertion was not proved to hold in every execution that reaches it.",
       "Correct the code or the assertion, or state what the input guarantees with __builtin_assume.",
       {617},
       "5.3"},
      {"OutOfBoundsAccess",
       "An access may be out of bounds",
       "An index or a pointer may leave the array or object that it refers to.",
       "Compare the possible values with the object's size, and bound the index before it is used.",
       {119, 125, 787},
       "9.3"},
      {"NullDereference",
       "A pointer may be null",
       "A pointer that is dereferenced or called may be null, for instance because allocation failed.",
       "Test the pointer before it is used.",
       {476},
       "7.5"},
      {"DeadObjectAccess",
       "An object may be used after its lifetime",
       "Memory may be used after it was freed or left its scope, or may be freed twice.",
       "Keep the object alive for as long as it is used, and free it once.",
       {416, 415, 562},
       "9.3"},
      {"DivisionByZero",
       "A divisor may be zero",
       "The right operand of an integer division or remainder may be zero.",
       "Exclude zero before dividing.",
       {369},
       "6.5"},
      {"SignedOverflow",
       "A result may not fit its type",
       "Signed arithmetic, or a conversion from floating point, may give a value that its type cannot hold.",
       "Bound the operands, or compute in a wider or an unsigned type.",
       {190, 681},
       "8.1"},
      {"InvalidShift",
       "A shift count may be out of range",
       "The count of a shift may be negative, or not less than the width of the shifted type.",
       "Bound or mask the count.",
       {1335},
       "5.3"},
      {"UninitializedRead",
       "A value may be read before it is set",
       "A variable or a piece of memory may be read on a path on which nothing was stored in it.",
       "Give it a value on every path.",
       {457, 908},
       "7.8"},
      {"UnsupportedCode",
       "The code does something that cannot be analysed",
       "A construct or a system function has no model, so what it does to the program is not known.",
       "Follow the remedy in the message, such as giving the function a body.",
       {676},
       "3.0"},
      {"UndefinedBehavior",
       "The behaviour may be undefined",
       "The code may break a rule of C, as by copying between overlapping ranges or ordering unrelated "
       "pointers.",
       "Keep to the rule that the message names.",
       {758},
       "5.3"},
      {"BrokenContract",
       "A contract may not hold",
       "A call may not meet a function's precondition, or a function may not keep its promise.",
       "Correct the caller or the function, or change the clause that the message names.",
       {573},
       "5.3"},
      {"DataRace",
       "Two contexts may access an object at once",
       "One handler, task or thread may write an object while another accesses it, with nothing to keep them "
       "apart.",
       "Put both accesses in a critical section, or make the object atomic.",
       {362},
       "7.0"},
  }};
}

Json text(std::string_view content) { return {{"text", content}}; }

/// In a result's message, brackets would start a link and braces a placeholder.
Json message(std::string_view content) {
  std::string escaped;
  for (std::size_t index = 0; index < content.size(); ++index) {
    const char character = content[index];
    if (character == ']' && content.substr(index + 1).starts_with('(')) escaped += '\\';
    if (character == '{' || character == '}') escaped += character;
    escaped += character;
  }
  return text(escaped);
}

Json describe(const Rule& rule, std::string_view id) {
  Json tags = {"correctness", "security"};
  std::vector<std::string> links;
  for (const int weakness : rule.weaknesses) {
    tags.push_back(fmt::format("external/cwe/cwe-{}", weakness));
    links.push_back(fmt::format("[CWE-{0}](https://cwe.mitre.org/data/definitions/{0}.html)", weakness));
  }
  const std::string comment = fmt::format("// stratify-ignore {}: reason", id);
  const std::string_view excuse = "If the code is safe, say why in a comment:";
  return {
      {"id", id},
      {"name", rule.name},
      {"shortDescription", text(rule.summary)},
      {"fullDescription", text(rule.description)},
      {"help",
       {{"text", fmt::format("{} {} {}", rule.advice, excuse, comment)},
        {"markdown", fmt::format("{}\n\n**What to do.** {} {}\n\n```c\n{}\n```\n\nSee {}.", rule.description,
                                 rule.advice, excuse, comment, fmt::join(links, ", "))}}},
      {"defaultConfiguration", {{"level", "warning"}}},
      // A sound analysis also reports what it cannot decide.
      {"properties",
       {{"tags", std::move(tags)},
        {"precision", "medium"},
        {"problem.severity", "warning"},
        {"security-severity", rule.severity}}}};
}

Json describe_rules() {
  Json list = Json::array();
  for (const Rule& rule : all_rules()) list.push_back(describe(rule, names<CheckKind>[list.size()]));
  return list;
}

Json artifact(const std::string& file) {
  const std::string path = portable_path(file);
  std::string uri;
  for (const unsigned char byte : path) {
    const bool is_plain = (byte < 0x80 && std::isalnum(byte) != 0) ||
                          std::string_view("-._~/").find(byte) != std::string_view::npos;
    uri += is_plain ? std::string(1, byte) : fmt::format("%{:02X}", byte);
  }
  if (path.starts_with('/')) return {{"uri", "file://" + uri}};
  return {{"uri", uri}, {"uriBaseId", "%SRCROOT%"}};
}

Json location(const Sources& sources, const Position& begin, Position end) {
  if (end.file != begin.file || end <= begin) end = {begin.file, begin.line, begin.column + 1};
  const Json region = {{"startLine", std::max(begin.line, 1U)},
                       {"startColumn", sources.character_column(begin)},
                       {"endLine", std::max(end.line, 1U)},
                       {"endColumn", sources.character_column(end)}};
  return {{"physicalLocation", {{"artifactLocation", artifact(begin.file)}, {"region", region}}}};
}

/// The counterexample if there is one, and else the calls that lead to the check.
Json code_flow(const Sources& sources, const Finding& finding) {
  const CheckResult& check = *finding.check;
  std::vector<Counterexample::Step> path;
  if (check.counterexample) {
    path = check.counterexample->path;
  } else {
    for (const CallSite& call : check.call_path)
      path.push_back({call.position, "call to '" + call.callee + "'", static_cast<unsigned>(path.size())});
  }
  Json steps = Json::array();
  const auto add = [&](Json place, const std::string& note, std::size_t depth) {
    place["message"] = message(note);
    steps.push_back({{"location", std::move(place)}, {"nestingLevel", depth}});
  };
  for (const Counterexample::Step& step : path)
    add(location(sources, step.position, {}), step.text, step.depth);
  add(location(sources, check.position, check.end), finding.message, check.call_path.size());
  return {{"message", text(check.counterexample ? "An execution that fails" : "The calls that lead here")},
          {"threadFlows", Json::array({{{"locations", std::move(steps)}}})}};
}

std::string with_values(const Finding& finding) {
  const CheckResult& check = *finding.check;
  if (check.counterexample) {
    const std::vector<std::string>& values = check.counterexample->values;
    return fmt::format("{}; confirmed by an execution{}{}", finding.message, values.empty() ? "" : " with ",
                       fmt::join(values, ", "));
  }
  if (check.values.empty()) return finding.message;
  return fmt::format("{}; possible values: {}", finding.message, fmt::join(check.values, ", "));
}

Json describe(const Report& report, const Alarm& alarm) {
  const Finding& finding = *alarm.front();
  const CheckResult& check = *finding.check;
  const Explanation& cause = report.causes[finding.cause];
  Json place = location(report.sources, check.position, check.end);
  place["logicalLocations"] = Json::array({{{"name", check.function}, {"kind", "function"}}});
  const bool is_certain = check.verdict == Verdict::violated;
  const std::string_view level = is_certain ? "error" : "warning";
  Json result = {
      {"ruleId", name_of(check.kind)},
      {"ruleIndex", static_cast<int>(check.kind)},
      {"level", finding.is_newer_than_baseline ? "note" : level},
      {"rank", is_confirmed(alarm) ? 100 : 50 + 30 * static_cast<int>(is_certain)},
      {"message", message(with_values(finding))},
      {"locations", Json::array({std::move(place)})},
      {"partialFingerprints", {{"primaryLocationLineHash", finding.fingerprint}}},
      {"properties", {{"confirmed", is_confirmed(alarm)}, {"cause", cause.id}, {"remedy", cause.remedy}}}};
  if (check.counterexample && !check.counterexample->reproducer.empty())
    result["properties"]["reproducer"] = check.counterexample->reproducer;
  if (check.counterexample || !check.call_path.empty())
    result["codeFlows"] = Json::array({code_flow(report.sources, finding)});
  const auto relate = [&](const Position& begin, const Position& end, const std::string& note) {
    Json& related = result["relatedLocations"].emplace_back(location(report.sources, begin, end));
    related["id"] = result["relatedLocations"].size();
    related["message"] = message(note);
  };
  for (auto other = alarm.begin() + 1; other != alarm.end(); ++other)
    relate((*other)->check->position, (*other)->check->end, (*other)->message);
  if (cause.cause.kind != CauseKind::local) relate(cause.cause.position, {}, "Cause: " + cause.message);
  return result;
}

Json invocation(const Results& results) {
  Json notes = Json::array();
  if (!results.complete)
    notes.push_back({{"level", "warning"}, {"message", text("The analysis was cut short.")}});
  const auto note = [&](const std::string& sentence) {
    notes.push_back({{"level", "note"}, {"message", message(sentence)}});
  };
  for (const std::string& assumption : results.assumptions) note("Assumption: " + assumption);
  for (const ContextResult& context : results.contexts) note("Runs concurrently: " + to_string(context));
  for (const Limit& limit : results.limits) note("A budget ran out: " + to_string(limit));
  for (const Unreached& function : results.unreached)
    note(fmt::format("Not analysed, since nothing calls it: '{}' ({})", function.name,
                     file_and_line(function.position)));
  return {{"executionSuccessful", !results.certificate || results.certificate->invalid == 0},
          {"toolExecutionNotifications", std::move(notes)}};
}

}  // namespace

std::string to_sarif(const Report& report) {
  Json results = Json::array();
  for (const Alarm& alarm : report.alarms()) results.push_back(describe(report, alarm));
  Json run = {{"tool",
               {{"driver",
                 {{"name", "Stratify"}, {"semanticVersion", report.version}, {"rules", describe_rules()}}}}},
              {"columnKind", "unicodeCodePoints"},
              {"invocations", Json::array({invocation(report.results)})},
              {"results", std::move(results)}};
  return dump({{"$schema", "https://json.schemastore.org/sarif-2.1.0.json"},
               {"version", "2.1.0"},
               {"runs", Json::array({std::move(run)})}});
}

}  // namespace stratify::report
