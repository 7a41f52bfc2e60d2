#include "report/causes.h"

#include <fmt/format.h>

#include <algorithm>

#include "report/strings.h"

namespace stratify::report {
namespace {

struct Words {
  std::string message;
  std::string remedy;
};

Words local_words(const Cause& cause, const CheckResult& check) {
  if (check.verdict == Verdict::violated) return {"the code fails whenever it gets here", "correct it"};
  if (check.counterexample) return {"the code can fail here", "correct it"};
  if (check.kind == CheckKind::unsupported)
    return {"the code is beyond the analysis", "do as the alarm says, or suppress it with a reason"};
  return {cause.name.empty()
              ? "the values at the check are not known well enough"
              : fmt::format("'{}' is not known well enough in '{}'", cause.name, check.function),
          "correct the code or, if it is safe, try a higher --effort or suppress the alarm with a reason"};
}

std::string entry_at(const Position& position, const Results& results) {
  const auto entry = std::ranges::find(results.functions, position, &FunctionResult::position);
  return entry != results.functions.end() ? "'" + entry->name + "'" : "an entry point";
}

Words words_for(const Cause& cause, const CheckResult& check, const Results& results) {
  const std::string name = "'" + cause.name + "'";
  switch (cause.kind) {
    case CauseKind::local:
      break;
    case CauseKind::unknown_result:
      return {name + " has no body, so it can give any value",
              "add its source file, or give it an ensures clause, in place or with --contracts"};
    case CauseKind::parameter:
      return {fmt::format("{} can be given any {}", entry_at(cause.position, results),
                          cause.name.empty() ? "argument" : name),
              is_from_command_line(cause) ? "test the arguments before they are used"
                                          : "give every entry point a contract, which 'stratify contracts' "
                                            "infers, or call them from a main"};
    case CauseKind::outside_object:
      if (cause.name.empty())
        return {"a string from outside the program can hold any text",
                "test its length and contents before they are used"};
      return {name + " is defined or written by code that was not analysed",
              "add the file that defines it, or make it static"};
    case CauseKind::volatile_read:
      if (cause.name.empty())
        return {"a device register can hold any value", "mask or test the value after it is read"};
      return {name + " is volatile, so a read can give any value",
              "read it once and test the copy or, if only this program writes it, use --volatile stored"};
    case CauseKind::library_result:
      return {name + " can give any result that its specification allows", "test what it gives"};
    case CauseKind::interference:
      return {name + " can be changed by a handler or another task",
              "read it once into a local variable, or use it inside a critical section"};
    case CauseKind::unset:
      return {(cause.name.empty() ? "the memory" : name) + " starts without a value", "initialise it"};
    case CauseKind::unmodelled:
      return {fmt::format("the effect of {} is not known", cause.name.empty() ? "this code" : cause.name),
              "move it into a function of its own that has a contract, or suppress the alarms with a reason"};
    case CauseKind::widening:
      return {fmt::format("the values of a loop in {} were generalised", name),
              "try a higher --effort, or assert the missing bound inside the loop"};
    case CauseKind::merged_calls:
      return {fmt::format("several calls of {} were analysed as one", name), "try a higher --effort"};
    case CauseKind::limit:
      return {fmt::format("the budget for {} ran out", cause.name), "try a higher --effort"};
  }
  return local_words(cause, check);
}

}  // namespace

Explanation explain(const Cause& cause, const CheckResult& check, const Results& results) {
  auto [message, remedy] = words_for(cause, check, results);
  return {.cause = cause, .message = std::move(message), .remedy = std::move(remedy)};
}

// "Will" fits wherever "may" does. The user's own text stands in quotes, and is left alone.
std::string message_of(const CheckResult& check) {
  if (check.verdict != Verdict::violated) return check.message;
  std::vector<std::string_view> words = split(check.message, ' ');
  std::ptrdiff_t open_quotes = 0;  // The user's text may hold character constants.
  for (std::string_view& word : words) {
    if (open_quotes == 0 && word == "may") word = "will";
    const std::string_view bare = word.substr(0, word.find_last_not_of(",:;") + 1);
    const std::size_t first = bare.find_first_not_of('\'');
    if (first == std::string_view::npos) continue;
    open_quotes =
        std::max<std::ptrdiff_t>(0, open_quotes + first - (bare.size() - 1 - bare.find_last_not_of('\'')));
  }
  return fmt::format("{}", fmt::join(words, " "));
}

std::string to_string(const Counterexample::Choice& input) {
  if (input.name.empty()) return fmt::format("{}() returns {}", input.function, input.value);
  return fmt::format("{} is {}", input.name, input.value);
}

}  // namespace stratify::report
