#include "report/text_alarms.h"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <set>

#include "report/strings.h"
#include "stratify/names.h"

namespace stratify::report {
namespace {

/// More alarms than this are sorted by cause, and summed up.
constexpr std::size_t few_alarms = 10;
constexpr std::size_t table_rows = 6;

std::string with_kind(const Finding& finding) {
  return fmt::format("{} [{}]", finding.message, name_of(finding.check->kind));
}

void write_safe_checks(TextPage& page, const Report& report) {
  for (const Finding& finding : report.findings) {
    const CheckResult& check = *finding.check;
    if (finding.status == Finding::Status::safe) {
      page.put_heading(check.position, name_of(check.verdict), colour::green, with_kind(finding));
    } else if (finding.status == Finding::Status::suppressed) {
      page.put_heading(check.position, "suppressed", colour::cyan,
                       with_kind(finding) + ": " + finding.reason);
    } else if (finding.status == Finding::Status::baselined) {
      page.put_heading(check.position, "in the baseline", colour::cyan, with_kind(finding));
    }
  }
}

/// The last inputs are the nearest to the failure.
void write_counterexample(TextPage& page, const Counterexample& example, bool is_verbose) {
  constexpr std::size_t most_inputs = 5;
  page.put("      = ");
  page.put("confirmed", colour::red);
  page.put_line(fmt::format(": an execution fails here{}{}", example.values.empty() ? "" : ", with ",
                            fmt::join(example.values, ", ")));
  if (is_verbose) {
    for (const Counterexample::Step& step : example.path)
      page.put_heading(step.position, "step", colour::cyan, step.text);
    return;
  }
  std::vector<std::pair<const Counterexample::Choice*, std::size_t>> runs;
  for (const Counterexample::Choice& input : example.inputs) {
    const auto* last = runs.empty() ? nullptr : runs.back().first;
    if (!last || last->position != input.position || to_string(*last) != to_string(input))
      runs.emplace_back(&input, 0);
    ++runs.back().second;
  }
  if (runs.size() > most_inputs) {
    runs.erase(runs.begin(), runs.end() - most_inputs);
    page.put_line(fmt::format("      = after {}; -v shows the path",
                              counted(runs.front().first - example.inputs.data(), "earlier input")));
  }
  for (const auto& [input, times] : runs)
    page.put_heading(input->position, "input", colour::cyan,
                     to_string(*input) + (times > 1 ? fmt::format(", {} times", times) : ""));
}

void write_alarm(TextPage& page, const Report& report, const Alarm& alarm, bool is_verbose) {
  const CheckResult& check = *alarm.front()->check;
  const bool is_certain = check.verdict == Verdict::violated;
  page.put_heading(check.position, is_certain ? "error" : "warning",
                   is_certain ? colour::red : colour::magenta, with_kind(*alarm.front()));
  page.put_excerpt(report.sources, check.position, check.end);
  if (!check.values.empty())
    page.put_line(fmt::format("      = possible values: {}", fmt::join(check.values, ", ")));
  if (is_certain) page.put_line("      = this fails whenever it is reached");
  if (check.counterexample) write_counterexample(page, *check.counterexample, is_verbose);
  for (auto call = check.call_path.rbegin(); call != check.call_path.rend(); ++call)
    page.put_heading(call->position, "note", colour::cyan,
                     fmt::format("through this call to '{}'", call->callee));
  for (auto other = alarm.begin() + 1; other != alarm.end(); ++other)
    page.put_heading((*other)->check->position, "note", colour::cyan, "same cause: " + with_kind(**other));
}

void write_cause(TextPage& page, const Explanation& explanation, bool with_remedy) {
  if (explanation.cause.kind == CauseKind::local) return;
  page.put_heading(explanation.cause.position, "cause " + explanation.id, colour::cyan, explanation.message);
  if (with_remedy) page.put_line("      = remedy: " + explanation.remedy);
}

/// Keeps the first confirmed alarms, and one of each of the main causes.
void abridge(std::vector<Alarm>& alarms) {
  std::size_t confirmed = 0;
  std::set<std::size_t> causes;
  std::vector<Alarm> kept;
  for (Alarm& alarm : alarms) {
    const bool is_kept = is_confirmed(alarm)
                             ? ++confirmed <= few_alarms
                             : causes.size() < table_rows && causes.insert(alarm.front()->cause).second;
    if (is_kept) kept.push_back(std::move(alarm));
  }
  alarms = std::move(kept);
}

/// For each parameter, the number of its alarms.
using Doubted = std::map<Cause, std::size_t>;

/// Takes out the alarms that come from knowing nothing of a library's parameters. Reading them helps no one.
Doubted fold_parameters(std::vector<Alarm>& alarms, const Report& report) {
  Doubted parameters;
  std::erase_if(alarms, [&](const Alarm& alarm) {
    const Cause& cause = report.causes[alarm.front()->cause].cause;
    if (cause.kind != CauseKind::parameter || is_from_command_line(cause) || is_confirmed(alarm))
      return false;
    ++parameters[cause];
    return true;
  });
  return parameters;
}

void write_parameters(TextPage& page, const Doubted& parameters) {
  if (parameters.empty()) return;
  for (const auto& [cause, count] : parameters) {
    page.put_heading(
        cause.position, "warning", colour::magenta,
        fmt::format("nothing is known of the parameter '{}': {}", cause.name, counted(count, "alarm")));
  }
  page.put_line(
      "'stratify contracts FILE...' infers what callers must promise; pass its output to --contracts.");
  page.put_line();
}

/// The rows with the highest counts, and the sum of the others.
template <typename Key, typename WriteRow>
void write_table(TextPage& page, std::string_view title, std::string_view noun,
                 const std::map<Key, std::size_t>& counts, const WriteRow& write_row) {
  if (counts.empty()) return;
  std::vector<std::pair<Key, std::size_t>> rows(counts.begin(), counts.end());
  std::ranges::sort(rows, {}, [](const auto& row) { return std::pair(SIZE_MAX - row.second, row.first); });
  page.put_line(title, colour::bold);
  std::size_t others = 0;
  for (std::size_t index = 0; index < rows.size(); ++index) {
    if (index >= table_rows) {
      others += rows[index].second;
      continue;
    }
    page.put(fmt::format("{:7}  ", rows[index].second));
    write_row(rows[index].first);
  }
  if (others > 0) page.put_line(fmt::format("{:7}  {}", others, counted(rows.size() - table_rows, noun)));
  page.put_line();
}

}  // namespace

void write_checks(TextPage& page, const Report& report, const TextStyle& style) {
  if (style.is_verbose) write_safe_checks(page, report);
  page.end_paragraph();
  std::vector<Alarm> alarms = report.alarms();
  const std::size_t total = alarms.size();
  std::ranges::sort(alarms, {}, [&](const Alarm& alarm) {
    return std::tuple(!is_confirmed(alarm), total > few_alarms ? alarm.front()->cause : 0,
                      alarm.front()->alarm);
  });
  const bool may_omit = !style.shows_all && !style.is_verbose && total > few_alarms;
  const Doubted parameters = may_omit ? fold_parameters(alarms, report) : Doubted();
  if (may_omit && style.is_for_terminal && alarms.size() > 2 * few_alarms) abridge(alarms);
  std::set<std::size_t> explained;
  for (const Alarm& alarm : alarms) {
    write_alarm(page, report, alarm, style.is_verbose);
    const std::size_t cause = alarm.front()->cause;
    write_cause(page, report.causes[cause], explained.insert(cause).second);
    page.put_line();
  }
  write_parameters(page, parameters);
  if (alarms.size() < total) {
    page.put_line(
        fmt::format("{} of {} alarms are shown. For all, add --all, or use --format html -o report.html.",
                    alarms.size(), total),
        colour::magenta);
    page.put_line();
  }
}

void write_digest(TextPage& page, const Report& report) {
  const std::vector<Alarm> alarms = report.alarms();
  if (alarms.size() <= few_alarms) return;
  std::map<std::size_t, std::size_t> by_cause;
  std::map<std::string_view, std::size_t> by_file;
  std::map<std::string_view, std::size_t> unreachable;
  for (const Alarm& alarm : alarms) {
    ++by_cause[alarm.front()->cause];
    ++by_file[alarm.front()->check->position.file];
  }
  for (const CheckResult& check : report.results.checks) {
    if (check.verdict == Verdict::unreachable) ++unreachable[check.function];
  }
  const auto write_name = [&](std::string_view name) { page.put_line(name); };
  write_table(page, "Alarms by cause:", "other cause", by_cause, [&](std::size_t index) {
    const Explanation& cause = report.causes[index];
    page.put_line(
        fmt::format("{:<4}{}: {}", cause.id + " ", file_and_line(cause.cause.position), cause.message));
    page.put_line(fmt::format("{:13}{}", "", cause.remedy));
  });
  write_table(page, "Alarms by file:", "other file", by_file, write_name);
  write_table(page, "Checks that are never reached, by function:", "other function", unreachable, write_name);
}

}  // namespace stratify::report
