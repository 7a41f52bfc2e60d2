#include <fmt/format.h>

#include <array>

#include "report/files.h"
#include "report/formats.h"
#include "report/json_value.h"
#include "stratify/names.h"

namespace stratify::report {
namespace {

struct Rule {
  std::string_view name, summary, description, advice;
  int weakness;  ///< In MITRE's Common Weakness Enumeration.
};

/// In the order of `CheckKind`.
constexpr std::array<Rule, names<CheckKind>.size()> rules = {{
    {"FailedAssertion", "An assertion may fail",
     "The condition of an assertion was not proved to hold in every execution that reaches it.",
     "Correct the code or the assertion, or state what the input guarantees with __builtin_assume.", 617},
    {"OutOfBoundsAccess", "An access may be out of bounds",
     "An index or a pointer may leave the array or object that it refers to.",
     "Compare the possible values with the object's size, and bound the index before it is used.", 119},
    {"NullDereference", "A pointer may be null",
     "A pointer that is dereferenced or called may be null, for instance because allocation failed.",
     "Test the pointer before it is used.", 476},
    {"DeadObjectAccess", "An object may be used after its lifetime",
     "Memory may be used after it was freed or left its scope, or may be freed twice.",
     "Keep the object alive for as long as it is used, and free it once.", 416},
    {"DivisionByZero", "A divisor may be zero",
     "The right operand of an integer division or remainder may be zero.", "Exclude zero before dividing.",
     369},
    {"SignedOverflow", "A result may not fit its type",
     "Signed arithmetic, or a conversion from floating point, may give a value that its type cannot hold.",
     "Bound the operands, or compute in a wider or an unsigned type.", 190},
    {"InvalidShift", "A shift count may be out of range",
     "The count of a shift may be negative, or not less than the width of the shifted type.",
     "Bound or mask the count.", 1335},
    {"UninitializedRead", "A value may be read before it is set",
     "A variable or a piece of memory may be read on a path on which nothing was stored in it.",
     "Give it a value on every path.", 457},
    {"UnsupportedCode", "The code does something that cannot be analysed",
     "A construct or a system function has no model, so what it does to the program is not known.",
     "Follow the remedy in the message, such as giving the function a body.", 676},
    {"UndefinedBehavior", "The behaviour may be undefined",
     "The code may break a rule of C, as by copying between overlapping ranges or ordering unrelated "
     "pointers.",
     "Keep to the rule that the message names.", 758},
    {"BrokenContract", "A contract may not hold",
     "A call may not meet a function's precondition, or a function may not keep its promise.",
     "Correct the caller or the function, or change the clause that the message names.", 573},
    {"DataRace", "Two contexts may access an object at once",
     "One handler, task or thread may write an object while another accesses it, with nothing to keep them "
     "apart.",
     "Put both accesses in a critical section, or make the object atomic.", 362},
}};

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

Json describe_rules() {
  Json list = Json::array();
  for (std::size_t index = 0; index < rules.size(); ++index) {
    const Rule& rule = rules[index];
    const std::string_view id = names<CheckKind>[index];
    list.push_back(
        {{"id", id},
         {"name", rule.name},
         {"shortDescription", text(rule.summary)},
         {"fullDescription", text(rule.description)},
         {"help",
          text(fmt::format("{} If the code is safe, say why in a comment: // stratify-ignore {}: reason",
                           rule.advice, id))},
         {"defaultConfiguration", {{"level", "warning"}}},
         {"properties",
          {{"tags", Json::array({"correctness", fmt::format("external/cwe/cwe-{}", rule.weakness)})}}}});
  }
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

Json code_flow(const Sources& sources, const CheckResult& check) {
  Json steps = Json::array();
  const auto add = [&](Json place, const std::string& note) {
    place["message"] = message(note);
    steps.push_back({{"location", std::move(place)}, {"nestingLevel", steps.size()}});
  };
  for (const CallSite& call : check.call_path)
    add(location(sources, call.position, {}), "call to '" + call.callee + "'");
  add(location(sources, check.position, check.end), check.message);
  return {{"threadFlows", Json::array({{{"locations", std::move(steps)}}})}};
}

Json describe(const Sources& sources, const Group& cause) {
  const CheckResult& check = *cause.front()->check;
  Json place = location(sources, check.position, check.end);
  place["logicalLocations"] = Json::array({{{"name", check.function}, {"kind", "function"}}});
  const std::string values =
      check.values.empty() ? "" : fmt::format("; possible values: {}", fmt::join(check.values, ", "));
  Json result = {{"ruleId", name_of(check.kind)},
                 {"ruleIndex", static_cast<int>(check.kind)},
                 {"level", check.verdict == Verdict::violated ? "error" : "warning"},
                 {"message", message(check.message + values)},
                 {"locations", Json::array({std::move(place)})},
                 {"partialFingerprints", {{"primaryLocationLineHash", cause.front()->fingerprint}}}};
  if (!check.call_path.empty()) result["codeFlows"] = Json::array({code_flow(sources, check)});
  for (std::size_t index = 1; index < cause.size(); ++index) {
    const CheckResult& other = *cause[index]->check;
    Json& related = result["relatedLocations"].emplace_back(location(sources, other.position, other.end));
    related["id"] = index;
    related["message"] = message(other.message);
  }
  return result;
}

Json invocation(const Results& results) {
  Json notes = Json::array();
  if (!results.complete)
    notes.push_back({{"level", "warning"}, {"message", text("The analysis was cut short.")}});
  for (const std::string& assumption : results.assumptions) {
    notes.push_back({{"level", "note"}, {"message", message("Assumption: " + assumption)}});
  }
  return {{"executionSuccessful", !results.certificate || results.certificate->invalid == 0},
          {"toolExecutionNotifications", std::move(notes)}};
}

}  // namespace

std::string to_sarif(const Report& report) {
  Json results = Json::array();
  for (const Group& cause : report.groups()) results.push_back(describe(report.sources, cause));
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
