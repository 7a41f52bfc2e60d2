#pragma once

#include <optional>
#include <string>
#include <vector>

#include "ir/source_program.h"

/// What happened in a run, as far as a person or a reproducer needs to know.
namespace stratify::refute {

/// A value as C would write it.
struct Datum {
  enum class Kind {
    number,  ///< `text` is an expression.
    null,
    argument,  ///< The pointer that the call was given at `index`.
    string,    ///< A new string, with the characters of `text`.
    buffer,    ///< A new object, with the bytes of `text`.
    success,   ///< What the real function gives.
    strings,   ///< `argv`; `text` has each string with its zero.
    unknown,
  };

  Kind kind = Kind::unknown;
  std::string text;
  std::size_t index = 0;

  friend bool operator==(const Datum&, const Datum&) = default;
};

/// Bytes that a call puts, or that it touches and fails on, at some distance from one of its arguments.
struct Effect {
  enum class Kind { write, failing_read, failing_write };

  Kind kind = Kind::write;
  std::size_t argument = 0;
  std::int64_t offset = 0;
  std::string bytes;

  friend bool operator==(const Effect&, const Effect&) = default;
};

/// A call of a function that the program does not define, and that gave inputs.
struct Answer {
  std::string function;
  bool is_library = false;
  std::vector<ir::Type> parameters;
  std::optional<ir::Type> result_type;
  Datum result;
  std::vector<Effect> effects;
};

struct EntryCall {
  ir::FunctionId function;
  std::vector<Datum> arguments;
};

struct Story {
  Counterexample told;          ///< Without the reproducer.
  std::vector<CallSite> calls;  ///< That are under way at the failure.
  std::vector<Answer> answers;
  std::vector<EntryCall> entries;
  /// The first contents of objects that the program only declares.
  std::vector<std::pair<ir::ObjectId, std::string>> objects;
  ir::ObjectId overrun = ir::none;  ///< The object beside which the failing access lies, if any.
  /// If the failing access is to a variable whose block has ended: the function that is still running.
  ir::FunctionId scope_left_in = ir::none;
  std::vector<const ir::Call*> next_calls;  ///< Those that would have come straight after the failure.
  /// False if it rests on what no C file can bring about, such as a device or the compiler's order of
  /// evaluation.
  bool can_be_forced = true;
  /// Whether ASan or UBSan would stop the program at the failure.
  bool is_detectable = false;
};

/// With quotes and escapes.
std::string string_literal(std::string_view bytes);

}  // namespace stratify::refute
