#include <fmt/format.h>

#include <algorithm>
#include <functional>
#include <map>
#include <set>
#include <utility>

#include "report/formats.h"
#include "report/strings.h"
#include "report/text_alarms.h"
#include "stratify/names.h"

namespace stratify::report {
namespace {

std::string readable(const Invariant& invariant) {
  if (invariant.empty()) return "true";
  return invariant == Invariant{"0"} ? "false (unreachable)" : conjunction(invariant);
}

class TextWriter : TextPage {
 public:
  TextWriter(const Report& report, const TextStyle& style)
      : TextPage(style.colour), report_(report), results_(report.results), style_(style) {}

  std::string write() && {
    if (report_.outputs.strata) write_strata();
    write_loops();
    if (report_.outputs.checks) write_checks(*this, report_, style_);
    write_caveats();
    if (report_.outputs.checks) write_digest(*this, report_);
    write_scope();
    write_summary();
    return take();
  }

 private:
  void write_trace(const std::vector<Iterate>& trace) {
    const Iterate* previous = nullptr;
    for (const Iterate& iterate : trace) {
      if (!previous || previous->scheme != iterate.scheme || previous->stratum != iterate.stratum) {
        put_line(fmt::format("  {} on {}", iterate.scheme, braced(iterate.stratum)), colour::bold);
      }
      const std::string step = fmt::format("{}{}", iterate.is_descending ? "descent " : "u", iterate.step);
      put_line(fmt::format("    {:<10} {}", step, readable(iterate.invariant)));
      previous = &iterate;
    }
  }

  void write_loop(const FunctionResult& function, const LoopResult& loop) {
    const std::string label = fmt::format("loop in '{}'", function.name);
    if (loop.comparison) {
      const Relation relation = loop.comparison->relation;
      put_heading(loop.position, label, relation == Relation::stronger ? colour::green : colour::cyan,
                  name_of(relation));
      put_line("  classic:    " + readable(loop.comparison->classic));
      put_line("  stratified: " + readable(loop.invariant));
    } else {
      put_heading(loop.position, label, colour::cyan, "invariant");
      if (loop.invariant.empty() && loop.quantified.empty()) put_line("    " + readable({}));
      for (const std::string& fact : loop.invariant) put_line("    " + readable({fact}));
    }
    for (const std::string& fact : loop.quantified) put_line("    " + fact);
    write_trace(loop.trace);
    put_line();
  }

  void write_loops() {
    for (const FunctionResult& function : results_.functions) {
      for (const LoopResult& loop : function.loops) {
        if (report_.outputs.invariants || loop.comparison || !loop.trace.empty()) write_loop(function, loop);
      }
    }
  }

  void write_strata() {
    for (const FunctionResult& function : results_.functions) {
      put_heading(function.position, "function", colour::cyan, function.name);
      std::map<std::string_view, std::vector<std::string_view>> sources;
      for (const auto& [from, to] : function.dependencies) sources[to].push_back(from);
      for (const auto& [to, from] : sources)
        put_line(fmt::format("  {} depends on {}", to, fmt::join(from, ", ")));
      for (std::size_t index = 0; index < function.strata.size(); ++index) {
        put(fmt::format("  S{} = {}", index + 1, braced(function.strata[index])));
        std::string_view separator = " above ";
        for (const std::size_t below : function.predecessors[index]) {
          put(fmt::format("{}S{}", std::exchange(separator, ", "), below + 1));
        }
        put_line();
      }
      put_line();
    }
  }

  void write_caveats() {
    for (const FunctionResult& function : results_.functions) {
      if (function.may_return == false) {
        put_heading(function.position, "note", colour::cyan,
                    fmt::format("no execution returns from '{}'", function.name));
      }
    }
    write_list("Running concurrently:", results_.contexts,
               [](const ContextResult& context) { return to_string(context); });
    write_list("Assumptions:", results_.assumptions, std::identity());
  }

  template <typename Item, typename Describe>
  void write_list(std::string_view title, const std::vector<Item>& items, const Describe& describe) {
    if (items.empty()) return;
    put_line(title, colour::bold);
    for (const Item& item : items) put_line("  - " + describe(item));
    put_line();
  }

  /// "a, b, and 3 more", or all with -v.
  std::string first_few(std::vector<std::string> items) const {
    constexpr std::size_t most = 3;
    if (!style_.is_verbose && items.size() > most) {
      items[most - 1] = fmt::format("and {} more, which -v lists", items.size() - most + 1);
      items.resize(most);
    }
    return fmt::format("{}", fmt::join(items, ", "));
  }

  /// What the verdicts do not cover.
  void write_scope() {
    if (style_.is_verbose) {
      for (const auto& [name, position] : results_.unreached)
        put_heading(position, "not analysed", colour::cyan, fmt::format("nothing calls '{}'", name));
    }
    if (const std::size_t count = results_.unreached.size()) {
      put_line(fmt::format("{} not analysed, since nothing calls {}{}.",
                           counted(count, "function") + (count == 1 ? " was" : " were"),
                           count == 1 ? "it" : "them",
                           style_.is_verbose ? ""
                           : count == 1      ? "; -v names it"
                                             : "; -v lists them"));
    }
    if (const std::vector<std::string> files = report_.unchecked_files();
        report_.outputs.checks && !files.empty())
      put_line(fmt::format("There is nothing to check in {}.", first_few(files)));
    std::vector<std::string> limits;
    limits.reserve(results_.limits.size());
    for (const Limit& limit : results_.limits) limits.push_back(to_string(limit));
    if (!limits.empty())
      put_line(fmt::format("Budgets ran out: {}. A higher --effort raises them.", first_few(limits)));
    if (!results_.complete)
      put_line("The analysis was cut short: the results are sound, but may be coarse.", colour::magenta);
    if (const auto& certificate = results_.certificate) {
      const std::string uncovered =
          certificate->uncovered == 0
              ? ""
              : fmt::format("; {} uncovered", counted(certificate->uncovered, "proved check"));
      put_line(fmt::format("Certificate: {} valid, {} invalid, {} undecided{}.", certificate->valid,
                           certificate->invalid, certificate->undecided, uncovered),
               certificate->invalid > 0 ? colour::red : std::string_view());
    }
  }

  /// "3 checks: 2 proved, 1 unproved.", from a count for each value of the enumeration.
  template <typename Enum, typename Count>
  static std::string tally(std::string_view noun, const Count& count_of) {
    std::size_t total = 0;
    std::string parts;
    for (const std::string_view name : names<Enum>) {
      const std::size_t count = count_of(*from_name<Enum>(name));
      if (count > 0) parts += fmt::format("{} {} {}", total == 0 ? ":" : ",", count, name);
      total += count;
    }
    return counted(total, noun) + parts + ".";
  }

  void write_baseline_advice(const std::vector<Alarm>& alarms) {
    std::set<CheckKind> kinds;
    std::size_t count = 0;
    for (const Alarm& alarm : alarms) {
      if (!std::ranges::all_of(alarm, &Finding::is_newer_than_baseline)) continue;
      for (const Finding* finding : alarm) kinds.insert(finding->check->kind);
      ++count;
    }
    if (count == 0) return;
    std::vector<std::string_view> spelled;
    std::ranges::transform(kinds, std::back_inserter(spelled), name_of<CheckKind>);
    put_line(fmt::format(
        "The baseline did not check {}, so {} {} not fail the run; renew it with --write-baseline.",
        fmt::join(spelled, ", "), counted(count, "alarm"), count == 1 ? "does" : "do"));
  }

  void write_check_summary() {
    const std::vector<Alarm> alarms = report_.alarms();
    write_baseline_advice(alarms);
    put(tally<Verdict>("check", [&](Verdict verdict) { return report_.count(verdict); }));
    const std::size_t suppressed = report_.count(Finding::Status::suppressed);
    const std::size_t baselined = report_.count(Finding::Status::baselined);
    if (suppressed > 0) put(fmt::format(" {} suppressed.", suppressed));
    if (baselined > 0) put(fmt::format(" {} in the baseline.", baselined));
    const std::string_view noun = baselined > 0 ? "new alarm" : suppressed > 0 ? "other alarm" : "alarm";
    put(" ");
    if (alarms.empty()) return put_line(fmt::format("No {}s.", noun), colour::green);
    const auto confirmed = std::ranges::count_if(alarms, is_confirmed);
    put_line(counted(alarms.size(), noun) + (confirmed > 0 ? fmt::format(". {} confirmed.", confirmed) : "."),
             colour::red);
  }

  void write_summary() {
    if (report_.outputs.checks) return write_check_summary();
    std::size_t loops = 0;
    std::map<Relation, std::size_t> relations;
    for (const FunctionResult& function : results_.functions) {
      loops += function.loops.size();
      for (const LoopResult& loop : function.loops) {
        if (loop.comparison) ++relations[loop.comparison->relation];
      }
    }
    const std::string functions = counted(results_.functions.size(), "function");
    if (report_.outputs.comparison) {
      put_line(tally<Relation>("loop", [&](Relation relation) { return relations[relation]; }));
    } else {
      put_line(report_.outputs.invariants ? fmt::format("{} in {}.", counted(loops, "loop"), functions)
                                          : functions + ".");
    }
  }

  const Report& report_;
  const Results& results_;
  TextStyle style_;
};

}  // namespace

std::string to_text(const Report& report, const TextStyle& style) {
  return TextWriter(report, style).write();
}

}  // namespace stratify::report
