#include "report/suppression.h"

#include <algorithm>
#include <map>

#include "report/strings.h"
#include "stratify/names.h"

namespace stratify::report {
namespace {

constexpr std::string_view marker = "stratify-ignore";

struct Suppression {
  Position position;
  unsigned target_line = 0;
  std::set<CheckKind> kinds;
  std::string reason;
  std::string problem;  ///< If set, the comment has no effect.
};

Suppression parse(std::string_view directive) {
  Suppression suppression;
  const std::size_t colon = std::min(directive.find(':'), directive.size());
  suppression.reason = trim(directive.substr(std::min(colon + 1, directive.size())));
  const std::string_view list = directive.substr(0, colon);
  if (suppression.reason.empty() || trim(list).empty()) {
    suppression.problem =
        "a suppression needs kinds and a reason, as in 'stratify-ignore bounds: why it is safe'";
    return suppression;
  }
  for (const std::string_view part : split(list, ',')) {
    const std::string_view name = trim(part);
    if (const auto kind = from_name<CheckKind>(name)) {
      suppression.kinds.insert(*kind);
    } else {
      suppression.problem = "'" + std::string(name) + "' is not a kind of check";
    }
  }
  return suppression;
}

std::vector<Suppression> suppressions_in(const SourceFile& file) {
  std::vector<Suppression> found;
  const std::string_view text = file.text;
  std::size_t counted_to = 0;
  unsigned line = 1;
  for (const std::string_view comment : comments_of(text)) {
    std::string_view body = comment.substr(2);
    if (comment.starts_with("/*") && body.ends_with("*/")) body.remove_suffix(2);
    body = trim(body);
    if (!body.starts_with(marker)) continue;

    const std::size_t start = comment.data() - text.data();
    line += std::ranges::count(text.substr(counted_to, start - counted_to), '\n');
    counted_to = start;
    const std::string_view before = text.substr(0, start).substr(text.substr(0, start).rfind('\n') + 1);
    const std::string_view rest = text.substr(start + comment.size());
    const bool stands_alone = trim(before).empty() && trim(rest.substr(0, rest.find('\n'))).empty();

    Suppression& suppression = found.emplace_back(parse(body.substr(marker.size())));
    suppression.position = {file.path, line, static_cast<unsigned>(before.size() + 1)};
    suppression.target_line = stands_alone ? line + std::ranges::count(comment, '\n') + 1 : line;
  }
  // Comments that stand on top of each other all speak of the line below the last.
  for (std::size_t index = found.size(); index-- > 1;) {
    if (found[index - 1].target_line == found[index].position.line)
      found[index - 1].target_line = found[index].target_line;
  }
  return found;
}

}  // namespace

std::vector<std::string> apply_suppressions(Report& report, const Options& options) {
  std::map<std::pair<std::string_view, unsigned>, std::vector<Finding*>> alarms_by_line;
  for (Finding& finding : report.findings) {
    const Position& position = finding.check->position;
    if (finding.status == Finding::Status::alarm)
      alarms_by_line[{position.file, position.line}].push_back(&finding);
  }

  std::vector<std::string> warnings;
  for (const SourceFile& file : report.results.files) {
    for (const Suppression& suppression : suppressions_in(file)) {
      const auto warn = [&](const std::string& text) {
        warnings.push_back(to_string(suppression.position) + ": warning: " + text);
      };
      if (!suppression.problem.empty()) {
        warn(suppression.problem);
        continue;
      }
      bool is_used = false;
      for (Finding* finding : alarms_by_line[{file.path, suppression.target_line}]) {
        if (!suppression.kinds.contains(finding->check->kind)) continue;
        finding->status = Finding::Status::suppressed;
        finding->reason = suppression.reason;
        is_used = true;
      }
      if (!is_used &&
          std::ranges::all_of(suppression.kinds, [&](CheckKind kind) { return options.is_checked(kind); })) {
        warn("this suppression matches no alarm");
      }
    }
  }
  return warnings;
}

}  // namespace stratify::report
