#include <fmt/format.h>

#include "cli/manuals.h"

namespace stratify::cli {
namespace {

std::string bash_values(const OptionSpec& option) {
  if (option.value == "FILE")
    return R"(compopt -o filenames 2>/dev/null; mapfile -t COMPREPLY < <(compgen -f -- "$word"))";
  if (option.value == "DIR")
    return R"(compopt -o filenames 2>/dev/null; mapfile -t COMPREPLY < <(compgen -d -- "$word"))";
  return fmt::format("_stratify_offer '{}'", fmt::join(option.choices, " "));
}

std::string zsh_values(const OptionSpec& option) {
  if (option.value == "FILE") return "_files";
  if (option.value == "DIR") return "_files -/";
  if (option.value == "LIST") return fmt::format("_values -s , name {}", fmt::join(option.choices, " "));
  return option.choices.empty() ? " " : fmt::format("({})", fmt::join(option.choices, " "));
}

}  // namespace

std::string bash_completion() {
  std::string values;
  std::string options;
  for (const CommandSpec& command : grammar()) {
    const std::string_view name = name_of(command.command);
    std::string all;
    for (const OptionSpec& option : command.options) {
      all += fmt::format("--{} ", option.name);
      if (option.value.empty()) continue;
      values += fmt::format("    {}:{}) {}; return ;;\n", name,
                            fmt::join(option.spellings(), fmt::format(" | {}:", name)), bash_values(option));
    }
    options += fmt::format("    {}:-*) _stratify_offer '{}--help' ;;\n", name, all);
  }
  return fmt::format(R"script(# Bash completion for stratify.

# Completes the part of the word that follows its last comma.
_stratify_offer() {{
  mapfile -t COMPREPLY < <(compgen -P "${{word%"${{word##*,}}"}}" -W "$1" -- "${{word##*,}}")
}}

_stratify() {{
  local word=${{COMP_WORDS[COMP_CWORD]}}
  if ((COMP_CWORD == 1)); then
    _stratify_offer '{} generate --help --version'
    return
  fi
  case ${{COMP_WORDS[1]}}:${{COMP_WORDS[COMP_CWORD - 1]}} in
{}  esac
  case ${{COMP_WORDS[1]}}:$word in
{}    generate:*) _stratify_offer '{}' ;;
    *) compopt -o filenames 2>/dev/null; mapfile -t COMPREPLY < <(compgen -d -- "$word"; compgen -f -X '!*.[ci]' -- "$word") ;;
  esac
}}

complete -F _stratify stratify
)script",
                     fmt::join(names<Command>, " "), values, options, fmt::join(generated_names, " "));
}

std::string zsh_completion() {
  std::string commands;
  std::string cases;
  for (const CommandSpec& command : grammar()) {
    commands += fmt::format("    \"{}:{}\"\n", name_of(command.command), command.summary);
    cases += fmt::format("  {})\n    _arguments -S \\\n", name_of(command.command));
    for (const OptionSpec& option : command.options) {
      const std::string value =
          option.value.empty() ? "" : fmt::format(":{}:{}", option.value, zsh_values(option));
      for (const std::string& spelling : option.spellings()) {
        cases += fmt::format("      \"{}{}[{}]{}\" \\\n", option.is_repeatable ? "*" : "", spelling,
                             option.help, value);
      }
    }
    cases += "      '--help[List the options]' '*:C file:_files -g \"*.[ci]\"' ;;\n";
  }
  return fmt::format(R"script(#compdef stratify

if ((CURRENT == 2)); then
  local -a commands=(
{}    "generate:{}"
  )
  _describe command commands
  return
fi
shift words
((CURRENT--))
case $words[1] in
{}  generate) _values what {} ;;
esac
)script",
                     commands, generate_summary, cases, fmt::join(generated_names, " "));
}

}  // namespace stratify::cli
