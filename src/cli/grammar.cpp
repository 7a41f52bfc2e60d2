#include "cli/grammar.h"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>

#include "report/strings.h"

namespace stratify::cli {
namespace {

using Apply = std::function<void(Request&, const std::string&)>;
using Names = std::vector<std::string_view>;

template <typename Enum>
Names all_names() {
  return {names<Enum>.begin(), names<Enum>.end()};
}

template <typename Enum>
Enum choose(std::string_view text, const Names& choices) {
  if (std::ranges::find(choices, text) == choices.end()) {
    throw InputError(fmt::format("'{}' is not one of {}", text, fmt::join(choices, ", ")));
  }
  return *from_name<Enum>(text);
}

template <typename Number>
Number number(const std::string& text, Number least, Number most) {
  Number value{};
  const char* const end = text.data() + text.size();
  const auto [stop, error] = std::from_chars(text.data(), end, value);
  if (error != std::errc() || stop != end || !(least <= value && value <= most)) {
    throw InputError(fmt::format("'{}' is not a {}number from {} to {}", text,
                                 std::is_integral_v<Number> ? "whole " : "", least, most));
  }
  return value;
}

OptionSpec valued(std::string name, std::string value, std::string help, Apply apply) {
  return {
      .name = std::move(name), .value = std::move(value), .help = std::move(help), .apply = std::move(apply)};
}

OptionSpec flag(std::string name, std::string help, void (*set)(Request&)) {
  return valued(std::move(name), "", std::move(help),
                [set](Request& request, const std::string&) { set(request); });
}

template <typename Enum>
OptionSpec choice(std::string name, std::string help, void (*set)(Request&, Enum),
                  const Names& choices = all_names<Enum>()) {
  OptionSpec option = valued(std::move(name), "NAME", std::move(help),
                             [set, choices](Request& request, const std::string& text) {
                               set(request, choose<Enum>(text, choices));
                             });
  option.choices = choices;
  return option;
}

/// Takes names separated by commas.
template <typename Enum>
OptionSpec list(std::string name, std::string help, std::set<Enum> Options::* member) {
  OptionSpec option =
      valued(std::move(name), "LIST", std::move(help), [member](Request& request, const std::string& text) {
        for (const std::string_view part : report::split(text, ','))
          (request.options.*member).insert(choose<Enum>(part, all_names<Enum>()));
      });
  option.choices = all_names<Enum>();
  option.is_repeatable = true;
  return option;
}

OptionSpec with_letter(std::string letter, OptionSpec option) {
  option.short_name = std::move(letter);
  return option;
}

OptionSpec repeatable(OptionSpec option) {
  option.is_repeatable = true;
  return option;
}

/// For what writes a file, since reading someone else's project must not, and for the choice of the file
/// itself.
OptionSpec command_line_only(OptionSpec option) {
  option.is_configurable = false;
  return option;
}

using Text = const std::string&;

std::vector<OptionSpec> input_options() {
  return {
      with_letter("p", valued("project", "DIR", "Take files and flags from DIR/compile_commands.json",
                              [](Request& r, Text path) { r.input.compilation_database = path; })),
      repeatable(valued("entry", "NAME",
                        "Start at this function; by default main, or every exported function",
                        [](Request& r, Text name) { r.input.entries.push_back(name); })),
      repeatable(valued("interrupt", "NAME", "This function may run whenever interrupts are on",
                        [](Request& r, Text name) { r.input.interrupts.push_back(name); })),
      repeatable(valued("task", "NAME", "This function runs concurrently with main and the other tasks",
                        [](Request& r, Text name) { r.input.tasks.push_back(name); })),
      choice<VolatileReads>("volatile",
                            "A volatile object holds any value, or what was stored; auto: stored if shared",
                            [](Request& r, VolatileReads reads) { r.input.volatile_reads = reads; }),
      repeatable(valued("contracts", "FILE", "Take ACSL contracts from this header of prototypes",
                        [](Request& r, Text path) { r.input.contracts.push_back(path); })),
      list("checks", "Prove only these kinds of check; by default all but race", &Options::checks),
      command_line_only(valued("config", "FILE",
                               "Take options, files and flags from FILE; by default stratify.toml",
                               [](Request& r, Text path) { r.config = path; })),
      command_line_only(
          flag("no-config", "Do not read stratify.toml", [](Request& r) { r.reads_config = false; })),
  };
}

std::vector<OptionSpec> output_options(const Names& formats) {
  return {
      choice<Format>(
          "format", "Write the results in this format", [](Request& r, Format format) { r.format = format; },
          formats),
      with_letter("o", command_line_only(valued("output", "FILE", "Write the results to FILE, atomically",
                                                [](Request& r, Text path) {
                                                  r.output = path == "-" ? std::nullopt : std::optional(path);
                                                }))),
      flag("trace", "Also show each iterate of each loop", [](Request& r) { r.options.trace = true; }),
      flag("certify", "Have the SMT solver recheck the results",
           [](Request& r) { r.options.certify = true; }),
      choice<When>("color", "Colour the text; auto does on a terminal, unless NO_COLOR is set",
                   [](Request& r, When when) { r.colour = when; }),
      with_letter("q", flag("quiet", "Show no progress, and no undecided obligations",
                            [](Request& r) { r.is_quiet = true; })),
  };
}

std::vector<OptionSpec> alarm_options() {
  return {
      valued("baseline", "FILE", "Report, and fail on, only the alarms that FILE does not list",
             [](Request& r, Text path) { r.baseline = path; }),
      command_line_only(valued("write-baseline", "FILE", "Accept today's alarms, and list them in FILE",
                               [](Request& r, Text path) { r.new_baseline = path; })),
      command_line_only(valued("reproducers", "DIR",
                               "Write a C file for each confirmed alarm, which makes the program fail",
                               [](Request& r, Text path) { r.reproducers = path; })),
      flag("no-counterexamples", "Do not search for inputs that fail",
           [](Request& r) { r.options.counterexamples = false; }),
      flag("all", "Show every alarm, however many there are", [](Request& r) { r.shows_all = true; }),
      with_letter("v",
                  flag("verbose", "Also list the other checks, what is never called, and each failing path",
                       [](Request& r) { r.is_verbose = true; })),
  };
}

std::vector<OptionSpec> method_options() {
  return {
      choice<Scheme>("scheme", "Iterate by this scheme",
                     [](Request& r, Scheme scheme) { r.options.scheme = scheme; }),
      choice<DomainKind>("domain", "Use this abstract domain",
                         [](Request& r, DomainKind kind) { r.options.domain = kind; }),
      choice<Backend>("backend", "Use this library of polyhedra",
                      [](Request& r, Backend backend) { r.options.backend = backend; }),
      choice<Widening>("widening", "Widen polyhedra in this way",
                       [](Request& r, Widening widening) { r.options.widening = widening; }),
      choice<Dependencies>("dependencies", "Build strata from assignments, or from guards too",
                           [](Request& r, Dependencies relation) { r.options.dependencies = relation; }),
      choice<Focus>("focus", "Use strata everywhere, where classic lost a bound, or for unproved checks",
                    [](Request& r, Focus focus) { r.options.focus = focus; }),
      valued("delay", "N", "Join N times before the first widening",
             [](Request& r, Text n) { r.options.delay = number(n, 0U, 100'000U); }),
      valued("narrowing", "N", "Descend N times after widening",
             [](Request& r, Text n) { r.options.narrowing = number(n, 0U, 100'000U); }),
      flag("bare", "Use the paper's setting: polyhedra, every stratum, no other technique",
           [](Request& r) { r.options.bare = true; }),
      list("without", "Switch these techniques off", &Options::without),
  };
}

std::vector<OptionSpec> limit_options() {
  return {
      valued("effort", "N", "From 1 to 9, by default 3; each step about doubles every work budget",
             [](Request& r, Text n) {
               r.options.effort = number(n, Options::least_effort, Options::most_effort);
             }),
      valued("time-limit", "SECONDS", "Stop refining after this time, with a sound but coarser result",
             [](Request& r, Text seconds) { r.options.time_limit_seconds = number(seconds, 0.0, 1e9); }),
      valued("memory-limit", "MIB", "Stop refining at this much memory, likewise",
             [](Request& r, Text mib) { r.options.memory_limit_mib = number(mib, 1U, 1U << 30); }),
      with_letter("j", valued("jobs", "N", "Use N threads, by default one per core; the results are the same",
                              [](Request& r, Text n) { r.options.jobs = number(n, 1U, 1024U); })),
  };
}

CommandSpec describe(Command command, std::string summary, const Names& formats,
                     std::vector<Example> examples) {
  CommandSpec spec{command, std::move(summary), std::move(examples)};
  const auto add = [&](const std::string& group, std::vector<OptionSpec> options) {
    for (OptionSpec& option : options) spec.options.emplace_back(std::move(option)).group = group;
  };
  add("Input", input_options());
  std::vector<OptionSpec> outputs = output_options(formats);
  // A header has one form.
  if (formats.empty())
    std::erase_if(outputs,
                  [](const OptionSpec& option) { return option.name != "output" && option.name != "quiet"; });
  add("Output", std::move(outputs));
  if (command == Command::check) add("Alarms", alarm_options());
  add("Method", method_options());
  add("Limits", limit_options());
  return spec;
}

}  // namespace

std::vector<std::string> OptionSpec::spellings() const {
  if (short_name.empty()) return {"--" + name};
  return {"-" + short_name, "--" + name};
}

std::vector<CommandSpec> grammar() {
  return {
      describe(Command::check, "Prove assertions and the absence of run-time errors",
               {"text", "json", "sarif", "html"},
               {{"stratify check main.c util.c -- -Iinclude -DNDEBUG", "Check a program of two files"},
                {"stratify check -p build --baseline stratify.json",
                 "Check a project, and fail on new alarms only"},
                {"stratify check main.c --format html -o report.html", "Write a report for the browser"}}),
      describe(
          Command::invariants, "Print each loop's invariant", {"text", "json", "acsl", "witness", "smt2"},
          {{"stratify invariants main.c --format acsl -o annotated.c", "Annotate the loops for Frama-C"}}),
      describe(Command::strata, "Print the dependency graph and its strata", {"text", "json", "dot"},
               {{"stratify strata main.c --format dot | dot -Tsvg >strata.svg", "Draw the strata"}}),
      describe(
          Command::compare, "Print classic beside stratified invariants, loop by loop", {"text", "json"},
          {{"stratify compare main.c --bare --scheme upto --trace", "Follow both analyses step by step"}}),
      describe(
          Command::contracts, "Infer what the callers of a library must promise", {},
          {{"stratify contracts src/*.c -o contracts.h -- -Iinclude", "Write a header for --contracts"}}),
  };
}

}  // namespace stratify::cli
