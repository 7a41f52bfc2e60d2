#pragma once

#include <functional>
#include <string>
#include <string_view>
#include <vector>

#include "cli/request.h"

/// The commands and options as data: the parser, the help, the man page and the completions all read it.
namespace stratify::cli {

struct OptionSpec {
  std::string name;        ///< Without dashes.
  std::string short_name;  ///< A letter, or empty.
  std::string value;       ///< What its value is called; empty for a flag.
  std::string help;
  std::vector<std::string_view> choices;  ///< If its value is one of a few.
  /// Throws `InputError` if the value is wrong.
  std::function<void(Request&, const std::string&)> apply;
  bool is_repeatable = false;
  bool is_configurable = true;  ///< May stand in a configuration file.
  std::string group;

  /// Such as "-o" and "--output".
  std::vector<std::string> spellings() const;
};

struct Example {
  std::string_view line;
  std::string_view purpose;
};

struct CommandSpec {
  Command command;
  std::string summary;
  std::vector<Example> examples;
  std::vector<OptionSpec> options;
};

std::vector<CommandSpec> grammar();

inline constexpr std::string_view tagline =
    "prove C programs free of run-time errors, and find their loop invariants";
inline constexpr std::string_view usage = "FILE... [options] [-- compiler flags]";
/// By exit status.
inline constexpr auto exit_meanings =
    spelled("done and, for check, no alarm", "some check is not proved", "wrong usage or input",
            "internal error, or a failed certificate");

}  // namespace stratify::cli
