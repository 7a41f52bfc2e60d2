#pragma once

#include <cstddef>
#include <optional>
#include <stdexcept>
#include <string>
#include <utility>
#include <vector>

namespace stratify {

/// Wrong usage or input. The message names the file, where there is one, and the cause.
class InputError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// Lines and columns count from 1; a column counts the bytes of the line as UTF-8.
struct Position {
  std::string file;
  unsigned line = 0;
  unsigned column = 0;

  friend auto operator<=>(const Position&, const Position&) = default;
};

/// A file as it was analysed: UTF-8, with lines that end in LF.
struct SourceFile {
  std::string path;
  std::string text;
};

enum class CheckKind {
  assertion,
  bounds,
  null,
  lifetime,
  division,
  overflow,
  shift,
  uninitialized,
  unsupported,
  undefined,
  contract,
  race,
};

enum class Verdict {
  proved,
  unreachable,
  unproved,  ///< May fail.
  violated,  ///< Fails whenever it is reached.
};

struct CallSite {
  std::string callee;
  Position position;
};

/// How a doubt begins. Each comment says what `Cause::name` is.
enum class CauseKind {
  local,           ///< At the check itself: no other origin is known. No name.
  unknown_result,  ///< A function without a body returned or wrote the value. The function.
  parameter,       ///< An entry point may be given any argument. The parameter.
  outside_object,  ///< Code that was not analysed defines the object, or may write it. The object.
  volatile_read,   ///< The object, or nothing for a device register.
  library_result,  ///< A library function may fail, or brings input. The function.
  interference,    ///< A handler or task may store the value. The object.
  unset,           ///< The object may not have been given a value. The object.
  unmodelled,      ///< A construct whose effect is not known, such as assembly. The construct.
  widening,        ///< A loop's values were generalised. Its function.
  merged_calls,    ///< Several calls were analysed as one. The callee.
  limit,           ///< A work budget ran out. Its `Limit::name`.
};

/// Where the doubt behind an alarm began. Alarms with equal causes have one origin.
struct Cause {
  CauseKind kind = CauseKind::local;
  Position position;
  std::string name;

  friend auto operator<=>(const Cause&, const Cause&) = default;
};

/// An execution that fails a check. It was replayed from the entry point.
struct Counterexample {
  /// Something that happened on the way.
  struct Step {
    Position position;
    std::string text;
    unsigned depth = 0;  ///< Of calls.
  };
  /// A value that came from outside the program.
  struct Choice {
    std::string function;  ///< That gave it or, for an entry point, took it.
    Position position;
    std::string value;  ///< In C's notation.
    std::string name;   ///< What received it; empty for the function's result.
  };

  std::vector<Choice> inputs;       ///< In order of time.
  std::vector<Step> path;           ///< Leads up to the check.
  std::vector<std::string> values;  ///< At the check, such as "i = 8".
  /// A C file that makes the program take these inputs; empty if there can be none.
  std::string reproducer;
};

struct CheckResult {
  CheckKind kind = CheckKind::assertion;
  Verdict verdict = Verdict::unproved;
  Position position;
  Position end;  ///< Just past the checked expression.
  std::string function;
  std::string message;
  /// For an alarm: the values that were possible, such as "i in [0, 8]", and the calls that lead to it,
  /// outermost first.
  std::vector<std::string> values;
  std::vector<CallSite> call_path;
  std::optional<Cause> cause;  ///< For an alarm; one that has none is its own cause.
  std::optional<Counterexample> counterexample;
};

/// A conjunction of C expressions, read over the mathematical integers. Empty is true; {"0"} is false.
using Invariant = std::vector<std::string>;

/// The sum of coefficient * variable over the terms, plus the constant, is zero or at least zero.
/// The numbers are exact, in decimal.
struct LinearConstraint {
  std::vector<std::pair<std::string, std::string>> terms;  ///< Variable and coefficient.
  std::string constant;
  bool is_equality = false;
};

/// One value that a loop head took during the iteration.
struct Iterate {
  std::string scheme;
  std::vector<std::string> stratum;
  bool is_descending = false;
  unsigned step = 0;  ///< From 0 when ascending, from 1 when descending.
  Invariant invariant;
  std::vector<LinearConstraint> constraints;  ///< The linear part of `invariant`.
};

enum class Relation { stronger, equal, weaker, incomparable };

struct Comparison {
  Invariant classic;
  Relation relation = Relation::equal;  ///< Of the stratified invariant to the classic one.
};

/// A C expression that invariants use as a variable: `i`, `queue.head`, or `(p - cells)` for a pointer.
struct Operand {
  std::string text;
  bool is_integer = true;

  friend auto operator<=>(const Operand&, const Operand&) = default;
};

struct LoopResult {
  Position position;  ///< Of its keyword.
  Invariant invariant;
  std::vector<Operand> operands;  ///< Those that `invariant` may use.
  /// What the loop may assign, as C lvalues; missing if they cannot be listed.
  std::optional<std::vector<std::string>> assigns;
  std::optional<Comparison> comparison;  ///< From `compare`.
  std::vector<Iterate> trace;            ///< With `Options::trace`.
  /// Facts about ranges of elements, in ACSL, such as "\forall integer k; 0 <= k < i ==> a[k] == 2*k".
  std::vector<std::string> quantified;
};

struct FunctionResult {
  std::string name;
  Position position;
  /// For an entry point: false if it was found that no execution returns from it.
  std::optional<bool> may_return;
  /// Pairs of variables of which the first flows into the second.
  std::vector<std::pair<std::string, std::string>> dependencies;
  /// Each stratum comes after those it includes.
  std::vector<std::vector<std::string>> strata;
  /// For each stratum, the indices of its immediate predecessors.
  std::vector<std::vector<std::size_t>> predecessors;
  std::vector<LoopResult> loops;
};

struct Certificate {
  std::size_t valid = 0;
  std::size_t invalid = 0;
  std::size_t undecided = 0;
  std::vector<std::string> failures;  ///< Each invalid obligation and its place.
  std::vector<std::string> doubts;    ///< Each undecided obligation and its place.
  std::size_t uncovered = 0;          ///< Checks that are proved or unreachable, but have no obligation.
};

/// A function of the user's files that nothing calls.
struct Unreached {
  std::string name;
  Position position;
};

/// A work budget that ran out where an alarm is left. A higher `Options::effort` raises it.
struct Limit {
  std::string name;
  std::string function;
  Position position;

  friend auto operator<=>(const Limit&, const Limit&) = default;
};

enum class ContextKind { interrupt, task, thread, signal };

/// A function that runs concurrently with the rest of the program.
struct ContextResult {
  std::string name;
  ContextKind kind = ContextKind::interrupt;
  std::string reason;  ///< Why it is taken for one, such as "in the vector table".
};

struct Results {
  /// False if a limit or an interrupt cut the analysis short. The results are sound all the same.
  bool complete = true;
  std::vector<FunctionResult> functions;
  std::vector<CheckResult> checks;  ///< In order of position.
  std::vector<std::string> assumptions;
  std::optional<Certificate> certificate;
  std::string obligations;  ///< SMT-LIB 2 text, with `Options::export_obligations`.
  std::vector<SourceFile> files;
  std::vector<std::string> inputs;  ///< The path of every file that was read, headers included.
  unsigned pointer_bytes = 8;       ///< On the target.
  double frontend_seconds = 0;
  double analysis_seconds = 0;
  std::vector<Unreached> unreached;  ///< In order of position.
  std::vector<Limit> limits;         ///< In order of position.
  std::vector<ContextResult> contexts;
  unsigned int_bytes = 4;   ///< On the target.
  unsigned long_bytes = 8;  ///< On the target.
};

}  // namespace stratify
