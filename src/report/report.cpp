#include "report/report.h"

#include <fmt/format.h>

#include <algorithm>
#include <cctype>
#include <map>
#include <set>
#include <tuple>

#include "report/files.h"
#include "report/strings.h"
#include "stratify/names.h"

namespace stratify::report {
namespace {

/// Describes a check by what stands at its place, and not by where that is.
std::string identity(const CheckResult& check, const Sources& sources) {
  constexpr std::size_t context = 200;  // Keeps the cost linear in generated code with enormous lines.
  const std::string_view line = sources.line(check.position);
  const std::string_view before = trim(sources.before(check.position));
  std::string text = fmt::format("{}\n{}", before.substr(before.size() - std::min(before.size(), context)),
                                 line.substr(sources.before(check.position).size(), context));
  // A comment that is added to the line does not make its alarm new.
  const std::vector<std::string_view> comments = comments_of(text);
  for (const std::string_view comment : comments) {
    text.replace(comment.data() - text.data(), comment.size(), comment.size(), ' ');
  }
  std::erase_if(text, [](char character) { return character == ' ' || character == '\t'; });
  return fmt::format("{}\n{}\n{}\n{}", portable_path(check.position.file), check.function,
                     name_of(check.kind), text);
}

bool is_about_an_access(CheckKind kind) {
  return kind == CheckKind::null || kind == CheckKind::lifetime || kind == CheckKind::bounds;
}

/// Two checks make one alarm if they doubt one pointer at one place, say the same on one line, or concern one
/// uninitialised value in one function. Other repeats never arise: analysis goes on as if a check had passed.
auto alarm_key(const CheckResult& check) {
  const bool by_place = is_about_an_access(check.kind);
  return std::tuple(std::string_view(check.position.file), std::string_view(check.function),
                    check.kind == CheckKind::uninitialized ? 0 : check.position.line,
                    by_place ? check.position.column : 0, by_place ? std::string_view() : check.message);
}

/// Orders the gravest first, and equals by position.
std::tuple<bool, bool, const Finding*> by_gravity(const Finding* finding) {
  return {!finding->check->counterexample, finding->check->verdict != Verdict::violated, finding};
}

/// The first name in the code that a message quotes.
std::string subject_of(const CheckResult& check) {
  const auto is_letter = [](char letter) {
    return std::isalnum(static_cast<unsigned char>(letter)) || letter == '_';
  };
  const std::vector<std::string_view> parts = split(check.message, '\'');
  if (parts.size() < 3) return {};
  const auto* const start = std::ranges::find_if(parts[1], is_letter);
  const auto* const end = std::find_if_not(start, parts[1].end(), is_letter);
  const bool is_cast = start != parts[1].begin() && start[-1] == '(' && end != parts[1].end() && *end == ')';
  const bool is_call = end != parts[1].end() && *end == '(';
  if (start == end || is_cast || is_call || std::isdigit(static_cast<unsigned char>(*start))) return {};
  return {start, end};
}

/// Doubts of no known origin share one if they are about one variable of one function.
class LocalCauses {
 public:
  Cause of(const CheckResult& check) {
    const bool is_vague = check.verdict == Verdict::unproved && !check.counterexample &&
                          check.kind != CheckKind::unsupported && check.kind != CheckKind::contract;
    Cause own{CauseKind::local, check.position, is_vague ? subject_of(check) : ""};
    if (own.name.empty()) return own;
    return first_.try_emplace({check.position.file, check.function, own.name}, own).first->second;
  }

 private:
  std::map<std::tuple<std::string, std::string, std::string>, Cause> first_;
};

/// Numbers the causes, and tells each finding that is not safe its own.
std::vector<Explanation> sort_by_cause(std::vector<Finding>& findings, const Results& results) {
  std::map<std::size_t, const Finding*> leaders;
  for (const Finding& finding : findings) {
    if (finding.status == Finding::Status::safe) continue;
    const Finding*& leader = leaders.try_emplace(finding.alarm, &finding).first->second;
    if (by_gravity(&finding) < by_gravity(leader)) leader = &finding;
  }
  struct Effects {
    const CheckResult* example;
    std::set<std::size_t> alarms;
    std::vector<Finding*> findings;
  };
  std::map<Cause, Effects> by_cause;
  LocalCauses locals;
  for (Finding& finding : findings) {
    if (finding.status == Finding::Status::safe) continue;
    const CheckResult* leader = leaders[finding.alarm]->check;
    Cause cause = finding.check->cause.value_or(leader->cause.value_or(Cause()));
    if (cause.kind == CauseKind::local) cause = locals.of(*leader);
    if (cause.position.line == 0) cause.position = leader->position;
    Effects& effects = by_cause.try_emplace(std::move(cause), Effects{leader}).first->second;
    effects.alarms.insert(finding.alarm);
    effects.findings.push_back(&finding);
  }
  std::vector<const std::pair<const Cause, Effects>*> ranked;
  ranked.reserve(by_cause.size());
  for (const auto& entry : by_cause) ranked.push_back(&entry);
  std::ranges::sort(ranked, {}, [](const auto* entry) {
    return std::pair(SIZE_MAX - entry->second.alarms.size(), entry->second.findings.front());
  });
  std::vector<Explanation> causes;
  for (const auto* entry : ranked) {
    for (Finding* finding : entry->second.findings) finding->cause = causes.size();
    causes.push_back(explain(entry->first, *entry->second.example, results));
    causes.back().id = fmt::format("c{}", causes.size());
  }
  return causes;
}

}  // namespace

Report::Report(const Results& analysed, const Outputs& wanted)
    : results(analysed), outputs(wanted), sources(analysed.files) {
  std::map<std::string, unsigned> occurrences;
  std::map<decltype(alarm_key({})), std::size_t> numbers;
  for (const CheckResult& check : results.checks) {
    Finding& finding = findings.emplace_back(Finding{&check, message_of(check)});
    if (check.verdict == Verdict::proved || check.verdict == Verdict::unreachable) continue;
    finding.status = Finding::Status::alarm;
    const std::string hash = sha256(identity(check, sources)).substr(0, 16);
    finding.fingerprint = fmt::format("{}:{}", hash, ++occurrences[hash]);
    finding.alarm = numbers.try_emplace(alarm_key(check), numbers.size()).first->second;
  }
  causes = sort_by_cause(findings, results);
}

std::size_t Report::count(Finding::Status status) const {
  return std::ranges::count(findings, status, &Finding::status);
}

std::size_t Report::count(Verdict verdict) const {
  return std::ranges::count(results.checks, verdict, &CheckResult::verdict);
}

std::vector<Alarm> Report::alarms() const {
  std::vector<Alarm> found;
  std::map<std::size_t, std::size_t> places;
  for (const Finding& finding : findings) {
    if (finding.status != Finding::Status::alarm) continue;
    const auto [entry, is_new] = places.try_emplace(finding.alarm, found.size());
    if (is_new) found.emplace_back();
    found[entry->second].push_back(&finding);
  }
  for (Alarm& alarm : found) std::ranges::sort(alarm, {}, by_gravity);
  return found;
}

bool Report::has_failing_alarm() const {
  return std::ranges::any_of(findings, [](const Finding& finding) {
    return finding.status == Finding::Status::alarm && !finding.is_newer_than_baseline;
  });
}

std::vector<std::string> Report::unchecked_files() const {
  std::set<std::string_view> checked;
  for (const CheckResult& check : results.checks) checked.insert(check.position.file);
  std::set<std::string> seen;
  for (const std::string_view path : checked) seen.insert(portable_path(std::string(path)));
  std::vector<std::string> found;
  for (const std::string& path : results.inputs) {
    if ((path.ends_with(".c") || path.ends_with(".i")) && seen.insert(portable_path(path)).second)
      found.push_back(path);
  }
  return found;
}

}  // namespace stratify::report
