#include "report/baseline.h"

#include "report/files.h"
#include "report/json_value.h"
#include "stratify/names.h"

namespace stratify::report {
namespace {

constexpr int baseline_version = 1;

/// A baseline that does not say knew the kinds of the first release. One from a later release may name more
/// than we know.
std::optional<std::set<CheckKind>> recorded_kinds(const Json& document) {
  std::set<CheckKind> kinds;
  if (!document.contains("kinds")) {
    for (int kind = 0; kind <= static_cast<int>(CheckKind::uninitialized); ++kind)
      kinds.insert(static_cast<CheckKind>(kind));
    return kinds;
  }
  if (!document["kinds"].is_array()) return std::nullopt;
  for (const Json& name : document["kinds"]) {
    if (!name.is_string()) return std::nullopt;
    if (const auto kind = from_name<CheckKind>(name.get<std::string>())) kinds.insert(*kind);
  }
  return kinds;
}

}  // namespace

Baseline parse_baseline(std::string_view text, const std::string& path) {
  const auto refuse = [&](const std::string& cause) {
    return InputError(path + ": not a baseline: " + cause);
  };
  const auto limit_depth = [&](int depth, Json::parse_event_t, Json&) {
    if (depth > 16) throw refuse("it is nested too deeply");
    return true;
  };
  Json document;
  try {
    document = Json::parse(text, limit_depth);
  } catch (const Json::exception& error) {
    const std::string_view cause = error.what();
    throw refuse(std::string(cause.substr(cause.find(' ') + 1)));
  }
  if (!document.contains("stratify_baseline")) throw refuse("'stratify_baseline' is missing");
  if (const Json& version = document["stratify_baseline"]; version != baseline_version) {
    throw InputError(path + ": baseline version " + version.dump() +
                     " is unknown; renew it with --write-baseline");
  }
  if (!document["alarms"].is_array()) throw refuse("'alarms' is not a list");
  const std::optional<std::set<CheckKind>> kinds = recorded_kinds(document);
  if (!kinds) throw refuse("'kinds' is not a list of names");
  Baseline baseline{.kinds = *kinds};
  for (const Json& alarm : document["alarms"]) {
    if (!alarm.contains("fingerprint") || !alarm["fingerprint"].is_string())
      throw refuse("an alarm has no 'fingerprint'");
    baseline.fingerprints.insert(alarm["fingerprint"].get<std::string>());
  }
  return baseline;
}

std::size_t apply_baseline(Report& report, const Baseline& baseline) {
  std::size_t matched = 0;
  for (Finding& finding : report.findings) {
    if (finding.status != Finding::Status::alarm) continue;
    if (baseline.fingerprints.contains(finding.fingerprint)) {
      finding.status = Finding::Status::baselined;
      ++matched;
    } else {
      finding.is_newer_than_baseline = !baseline.kinds.contains(finding.check->kind);
    }
  }
  return baseline.fingerprints.size() - matched;
}

std::string to_baseline(const Report& report, const Options& options) {
  Json kinds = Json::array();
  for (const std::string_view name : names<CheckKind>) {
    if (options.is_checked(*from_name<CheckKind>(name))) kinds.push_back(name);
  }
  Json alarms = Json::array();
  for (const Finding& finding : report.findings) {
    if (finding.status != Finding::Status::alarm && finding.status != Finding::Status::baselined) continue;
    const CheckResult& check = *finding.check;
    // No line number, so that the file changes only when the alarms do.
    alarms.push_back({{"file", portable_path(check.position.file)},
                      {"function", check.function},
                      {"kind", name_of(check.kind)},
                      {"message", finding.message},
                      {"fingerprint", finding.fingerprint}});
  }
  return dump(
      {{"stratify_baseline", baseline_version}, {"kinds", std::move(kinds)}, {"alarms", std::move(alarms)}});
}

}  // namespace stratify::report
