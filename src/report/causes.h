#pragma once

#include <string>

#include "stratify/results.h"

/// The words for what the analysis found out about an alarm.
namespace stratify::report {

/// A cause, in the user's terms.
struct Explanation {
  std::string id;
  Cause cause;
  std::string message;
  std::string remedy;
};

/// All but the id. `check` is one that has this cause.
Explanation explain(const Cause& cause, const CheckResult& check, const Results& results);

/// Whether the doubt is about what `main` is given, which no contract can limit.
inline bool is_from_command_line(const Cause& cause) {
  return cause.kind == CauseKind::parameter && (cause.name == "argc" || cause.name == "argv");
}

/// The check's message, which does not say "may" if it fails whenever it is reached.
std::string message_of(const CheckResult& check);

/// Such as "read_adc() returns 4096".
std::string to_string(const Counterexample::Choice& input);

}  // namespace stratify::report
