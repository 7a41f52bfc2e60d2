#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <utility>

#include "report/formats.h"
#include "report/strings.h"
#include "stratify/names.h"

namespace stratify::report {
namespace {

/// The parameters of a terminal's "select graphic rendition" sequence.
namespace colour {
constexpr std::string_view bold = "1", red = "1;31", green = "1;32", magenta = "1;35", cyan = "1;36";
}

std::string readable(const Invariant& invariant) {
  if (invariant.empty()) return "true";
  return invariant == Invariant{"0"} ? "false (unreachable)" : conjunction(invariant);
}

class TextWriter {
 public:
  TextWriter(const Report& report, const TextStyle& style)
      : report_(report), results_(report.results), style_(style) {}

  std::string write() && {
    if (report_.outputs.strata) write_strata();
    write_loops();
    if (report_.outputs.checks) write_checks();
    write_caveats();
    write_summary();
    return std::move(out_);
  }

 private:
  /// All text goes through here, so that none of the user's can steer the terminal.
  void put(std::string_view text, std::string_view colour = {}) {
    out_ += style_.colour && !colour.empty() ? fmt::format("\x1b[{}m{}\x1b[0m", colour, printable(text))
                                             : printable(text);
  }
  void put_line(std::string_view text = {}, std::string_view colour = {}) {
    put(text, colour);
    out_ += '\n';
  }
  void put_heading(const Position& position, std::string_view label, std::string_view colour,
                   std::string_view text) {
    put(to_string(position) + ": ", colour::bold);
    put(fmt::format("{}: ", label), colour);
    put_line(text);
  }

  /// The source line, cut to a window if it is very long, with a caret under the range.
  void put_excerpt(const Position& begin, const Position& end) {
    constexpr std::size_t window = 120;
    const std::string_view line = report_.sources.line(begin);
    if (line.empty()) return;
    const auto boundary = [&](std::size_t offset) {
      while (offset < line.size() && (line[offset] & 0xC0) == 0x80) ++offset;
      return std::min(offset, line.size());
    };
    const std::size_t start = report_.sources.before(begin).size();
    const std::size_t first = boundary(start - std::min(start, window));
    const std::size_t last = boundary(start + window);
    const std::size_t stop =
        end.line > begin.line ? last : std::clamp(report_.sources.before(end).size(), start, last);
    const std::string_view opening = first > 0 ? "..." : "";
    const std::string gutter = fmt::format("{:5}", begin.line);
    put_line(fmt::format("{} | {}{}{}", gutter, opening, line.substr(first, last - first),
                         last < line.size() ? "..." : ""));
    put(fmt::format("{:{}} | {:{}}", "", gutter.size(), "",
                    opening.size() + display_width(line.substr(first, start - first))));
    put_line(fmt::format("{:~<{}}", "^", display_width(line.substr(start, stop - start))), colour::green);
  }

  static std::string with_kind(const CheckResult& check) {
    return fmt::format("{} [{}]", check.message, name_of(check.kind));
  }

  void write_alarm(const Group& cause) {
    const CheckResult& check = *cause.front()->check;
    const bool is_certain = check.verdict == Verdict::violated;
    put_heading(check.position, is_certain ? "error" : "warning", is_certain ? colour::red : colour::magenta,
                with_kind(check));
    put_excerpt(check.position, check.end);
    if (!check.values.empty())
      put_line(fmt::format("      = possible values: {}", fmt::join(check.values, ", ")));
    if (is_certain) put_line("      = this fails whenever it is reached");
    for (auto call = check.call_path.rbegin(); call != check.call_path.rend(); ++call) {
      put_heading(call->position, "note", colour::cyan,
                  fmt::format("through this call to '{}'", call->callee));
    }
    for (auto other = cause.begin() + 1; other != cause.end(); ++other) {
      put_heading((*other)->check->position, "note", colour::cyan,
                  "same cause: " + with_kind(*(*other)->check));
    }
    put_line();
  }

  void write_checks() {
    if (style_.lists_safe_checks) {
      for (const Finding& finding : report_.findings) {
        const CheckResult& check = *finding.check;
        if (finding.status == Finding::Status::safe) {
          put_heading(check.position, name_of(check.verdict), colour::green, with_kind(check));
        } else if (finding.status == Finding::Status::suppressed) {
          put_heading(check.position, "suppressed", colour::cyan, with_kind(check) + ": " + finding.reason);
        } else if (finding.status == Finding::Status::baselined) {
          put_heading(check.position, "in the baseline", colour::cyan, with_kind(check));
        }
      }
    }
    if (!out_.empty() && !out_.ends_with("\n\n")) put_line();
    for (const Group& cause : report_.groups()) write_alarm(cause);
  }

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
      if (loop.invariant.empty()) put_line("    " + readable({}));
      for (const std::string& fact : loop.invariant) put_line("    " + readable({fact}));
    }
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
    if (!results_.assumptions.empty()) {
      put_line("Assumptions:", colour::bold);
      for (const std::string& assumption : results_.assumptions) put_line("  - " + assumption);
      put_line();
    }
    if (!results_.complete)
      put_line("The analysis was cut short: the results are sound, but may be coarse.", colour::magenta);
    if (const auto& certificate = results_.certificate) {
      put_line(fmt::format("Certificate: {} valid, {} invalid, {} undecided.", certificate->valid,
                           certificate->invalid, certificate->undecided),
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

  void write_check_summary() {
    put(tally<Verdict>("check", [&](Verdict verdict) { return report_.count(verdict); }));
    const std::size_t suppressed = report_.count(Finding::Status::suppressed);
    const std::size_t baselined = report_.count(Finding::Status::baselined);
    if (suppressed > 0) put(fmt::format(" {} suppressed.", suppressed));
    if (baselined > 0) put(fmt::format(" {} in the baseline.", baselined));
    const std::string_view noun = baselined > 0 ? "new alarm" : suppressed > 0 ? "other alarm" : "alarm";
    const std::size_t alarms = report_.groups().size();
    put(" ");
    put_line(alarms == 0 ? fmt::format("No {}s.", noun) : counted(alarms, noun) + ".",
             alarms == 0 ? colour::green : colour::red);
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
  std::string out_;
};

}  // namespace

std::string to_text(const Report& report, const TextStyle& style) {
  return TextWriter(report, style).write();
}

}  // namespace stratify::report
