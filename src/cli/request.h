#pragma once

#include <optional>
#include <string>

#include "stratify/names.h"

namespace stratify::cli {

enum class Command { check, invariants, strata, compare, contracts };
enum class Format { text, json, sarif, html, acsl, witness, smt2, dot };
enum class When { automatic, always, never };

/// What a command line asks for.
struct Request {
  Command command = Command::check;
  Input input;
  Options options;
  Format format = Format::text;
  std::optional<std::string> output;  ///< Standard output if missing.
  std::optional<std::string> baseline;
  std::optional<std::string> new_baseline;
  std::optional<std::string> reproducers;  ///< A folder.
  std::optional<std::string> config;
  bool reads_config = true;
  When colour = When::automatic;
  bool is_verbose = false;
  bool shows_all = false;
  bool is_quiet = false;
};

enum ExitStatus { success = 0, not_proved = 1, wrong_input = 2, internal_error = 3 };

}  // namespace stratify::cli

namespace stratify {

template <>
inline constexpr auto names<cli::Command> = spelled("check", "invariants", "strata", "compare", "contracts");
template <>
inline constexpr auto names<cli::Format> =
    spelled("text", "json", "sarif", "html", "acsl", "witness", "smt2", "dot");
template <>
inline constexpr auto names<cli::When> = spelled("auto", "always", "never");

}  // namespace stratify
