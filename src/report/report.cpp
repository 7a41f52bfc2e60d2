#include "report/report.h"

#include <fmt/format.h>

#include <algorithm>
#include <map>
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

}  // namespace

Report::Report(const Results& analysed, const Outputs& wanted)
    : results(analysed), outputs(wanted), sources(analysed.files) {
  std::map<std::string, unsigned> occurrences;
  for (const CheckResult& check : results.checks) {
    Finding& finding = findings.emplace_back(Finding{&check});
    if (check.verdict == Verdict::proved || check.verdict == Verdict::unreachable) continue;
    finding.status = Finding::Status::alarm;
    const std::string hash = sha256(identity(check, sources)).substr(0, 16);
    finding.fingerprint = fmt::format("{}:{}", hash, ++occurrences[hash]);
  }
}

std::size_t Report::count(Finding::Status status) const {
  return std::ranges::count(findings, status, &Finding::status);
}

std::size_t Report::count(Verdict verdict) const {
  return std::ranges::count(results.checks, verdict, &CheckResult::verdict);
}

/// Two alarms share a cause if they doubt one pointer at one place, say the same on one line, or concern one
/// uninitialised value in one function. Other repeats never arise: analysis goes on as if a check had passed.
std::vector<Group> Report::groups() const {
  std::vector<Group> found;
  std::map<std::tuple<std::string_view, std::string_view, unsigned, unsigned, std::string_view>, std::size_t>
      known;
  for (const Finding& finding : findings) {
    if (finding.status != Finding::Status::alarm) continue;
    const CheckResult& check = *finding.check;
    const bool by_place = is_about_an_access(check.kind);
    const auto [entry, is_new] = known.try_emplace(
        {check.position.file, check.function,
         check.kind == CheckKind::uninitialized ? 0 : check.position.line,
         by_place ? check.position.column : 0, by_place ? std::string_view() : check.message},
        found.size());
    if (is_new) found.emplace_back();
    found[entry->second].push_back(&finding);
  }
  for (Group& cause : found) {
    const auto certain = std::ranges::find(cause, Verdict::violated,
                                           [](const Finding* finding) { return finding->check->verdict; });
    if (certain != cause.end()) std::rotate(cause.begin(), certain, certain + 1);
  }
  return found;
}

}  // namespace stratify::report
