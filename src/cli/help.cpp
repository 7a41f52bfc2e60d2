#include <fmt/format.h>

#include <algorithm>

#include "cli/manuals.h"
#include "stratify/stratify.h"

namespace stratify::cli {
namespace {

std::string signature(const OptionSpec& option) {
  return fmt::format("{}{}{}", fmt::join(option.spellings(), ", "), option.value.empty() ? "" : " ",
                     option.value);
}

std::string examples_of(const CommandSpec& command) {
  std::string out;
  for (const Example& example : command.examples)
    out += fmt::format("  # {}\n  {}\n", example.purpose, example.line);
  return out;
}

std::string roff(std::string_view text) {
  std::string out;
  for (const char character : text) {
    if (character == '-') out += '\\';
    out += character;
  }
  return out;
}

std::string man_options(const std::vector<CommandSpec>& commands) {
  std::string out;
  std::string_view group;
  // `check` takes every option.
  for (const OptionSpec& option : commands.front().options) {
    if (option.group != group) out += fmt::format(".SS {}\n", group = option.group);
    out += fmt::format(".TP\n.B {}\n{}", roff(signature(option)), roff(option.help));
    if (option.name == "format") {
      out += ", which depends on the command";
    } else if (!option.choices.empty()) {
      out += fmt::format(": {}", fmt::join(option.choices, ", "));
    }
    out += ".\n";
  }
  return out;
}

}  // namespace

std::string general_help() {
  std::string out = fmt::format("Stratify: {}.\n\nUsage: stratify COMMAND {}\n\nCommands:\n", tagline, usage);
  std::string examples;
  for (const CommandSpec& command : grammar()) {
    out += fmt::format("  {:<12}{}\n", name_of(command.command), command.summary);
    examples += examples_of(command);
  }
  out += fmt::format("  {:<12}{}: {}\n\nExamples:\n{}\nExit status:\n", "generate", generate_summary,
                     fmt::join(generated_names, ", "), examples);
  for (std::size_t status = 0; status < exit_meanings.size(); ++status)
    out += fmt::format("  {}  {}\n", status, exit_meanings[status]);
  return out + "\n'stratify COMMAND --help' lists the options; 'stratify --version' prints the version.\n";
}

std::string command_help(const CommandSpec& command) {
  std::string out =
      fmt::format("{}.\n\nUsage: stratify {} {}\n", command.summary, name_of(command.command), usage);
  std::string_view group;
  for (const OptionSpec& option : command.options) {
    if (option.group != group) out += fmt::format("\n{}:\n", group = option.group);
    out += fmt::format("  {:<23}{}\n", signature(option), option.help);
    if (!option.choices.empty()) out += fmt::format("{:<25}({})\n", "", fmt::join(option.choices, ", "));
  }
  return out + "\nExamples:\n" + examples_of(command);
}

std::string man_page() {
  const std::vector<CommandSpec> commands = grammar();
  std::string out = fmt::format(R"(.TH STRATIFY 1 "" "Stratify {}" "User Commands"
.SH NAME
stratify \- {}
.SH SYNOPSIS
.B stratify
.I COMMAND
{}
.SH DESCRIPTION
Stratify is a sound static analyser: a check that it calls proved fails in no execution, under the assumptions
that it lists.
It finds invariants by abstract interpretation, solving the variables that others depend on first.
Several files make one program.
Results go to standard output, and all else to standard error.
An interrupt ends the analysis early, with a sound result.
.PP
The comment
.B // stratify\-ignore KINDS: REASON
suppresses the alarms of its line or, if it stands alone, of the next.
.SH COMMANDS
)",
                                version(), tagline, roff(usage));
  std::string examples;
  for (const CommandSpec& command : commands) {
    const auto format = std::ranges::find(command.options, "format", &OptionSpec::name);
    out += fmt::format(".TP\n.B {}\n{}.\n", name_of(command.command), command.summary);
    if (format != command.options.end())
      out += fmt::format("Formats: {}.\n", fmt::join(format->choices, ", "));
    for (const Example& example : command.examples)
      examples += fmt::format(".TP\n.B {}\n{}.\n", roff(example.line), roff(example.purpose));
  }
  out += fmt::format(".TP\n.B generate {}\n{}.\n.SH OPTIONS\n{}.SH EXIT STATUS\n",
                     fmt::join(generated_names, "|"), generate_summary, man_options(commands));
  for (std::size_t status = 0; status < exit_meanings.size(); ++status)
    out += fmt::format(".TP\n.B {}\n{}\n", status, exit_meanings[status]);
  return out + fmt::format(R"(.SH ENVIRONMENT
.TP
.B NO_COLOR
If set and not empty, text is not coloured.
.TP
.B SOURCE_DATE_EPOCH
The creation time that a witness states.
.SH EXAMPLES
{}.SH SEE ALSO
The manual in
.IR /usr/share/doc/stratify .
)",
                           examples);
}

}  // namespace stratify::cli
