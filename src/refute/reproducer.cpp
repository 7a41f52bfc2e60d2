#include "refute/reproducer.h"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <set>

#include "refute/native.h"
#include "refute/run/outside.h"
#include "stratify/names.h"

namespace stratify::refute {
namespace {

using Answers = std::vector<const Answer*>;

/// Thrown where C cannot say what the story needs.
struct Inexpressible {};

std::string c_type(ir::Type type) {
  if (type.is_pointer()) return "void *";
  if (type.is_ieee()) return type.bits == 32 ? "float " : "double ";
  const std::map<unsigned, std::string> integers = {
      {8, "char "}, {16, "short "}, {32, "int "}, {64, "long long "}, {128, "__int128 "}};
  if (type == ir::Type::boolean()) return "_Bool ";
  if (type.is_floating()) return "long double ";
  // An argument that is a constant or a sum has no type of its own in the IR.
  const auto found = integers.find(type.bits);
  if (found == integers.end()) return "long long ";
  return (!type.is_signed ? "unsigned " : type.bits == 8 ? "signed " : "") + found->second;
}

std::string c_number(const std::string& text) {
  if (text == "NAN") return "__builtin_nan(\"\")";
  if (text.ends_with("INFINITY")) return text.starts_with('-') ? "-__builtin_inf()" : "__builtin_inf()";
  const std::optional<Integer> number = Integer::parse(text);
  if (!number || number->bit_width() < 64) return text;
  if (number->bit_width() > 64) throw Inexpressible();
  return text + "ULL";
}

std::string c_buffer(const std::string& bytes) {
  const std::string filled = bytes.substr(0, bytes.find_last_not_of('\0') + 1);
  return fmt::format("__builtin_memcpy(__builtin_calloc({}, 1), {}, {})", bytes.size(),
                     string_literal(filled), filled.size());
}

std::string c_value(const Datum& datum) {
  switch (datum.kind) {
    case Datum::Kind::number:
      return c_number(datum.text);
    case Datum::Kind::argument:
      return fmt::format("a{}", datum.index + 1);
    case Datum::Kind::string:
      return c_buffer(datum.text + '\0');
    case Datum::Kind::buffer:
      return c_buffer(datum.text);
    case Datum::Kind::strings: {
      std::string list = "(char *[]){";
      for (std::size_t start = 0; start < datum.text.size(); start = datum.text.find('\0', start) + 1)
        list += fmt::format("(char[]){{{}}}, ", string_literal(datum.text.c_str() + start));
      return list + "0}";
    }
    default:
      return "0";
  }
}

std::string c_statement(const Effect& effect) {
  const std::string place = fmt::format("a{}", effect.argument + 1);
  if (effect.kind == Effect::Kind::failing_read)
    return fmt::format("(void)((volatile char *){})[{}];", place, effect.offset);
  if (effect.kind == Effect::Kind::failing_write)
    return fmt::format("((volatile char *){})[{}] = 0;", place, effect.offset);
  return fmt::format("__builtin_memcpy({}, {}, {});",
                     effect.offset == 0 ? place : fmt::format("(char *){} + {}", place, effect.offset),
                     string_literal(effect.bytes), effect.bytes.size());
}

std::string c_parameters(std::span<const ir::Type> types) {
  std::vector<std::string> parameters;
  for (const ir::Type type : types)
    parameters.push_back(fmt::format("{}a{}", c_type(type), parameters.size() + 1));
  return types.empty() ? "void" : fmt::format("{}", fmt::join(parameters, ", "));
}

/// As many as the answers use.
std::span<const ir::Type> needed_parameters(const Answers& answers) {
  std::span<const ir::Type> needed;
  for (const Answer* answer : answers) {
    std::size_t count = answer->result.kind == Datum::Kind::argument ? answer->result.index + 1 : 0;
    for (const Effect& effect : answer->effects) count = std::max(count, effect.argument + 1);
    if (count > needed.size()) needed = std::span(answer->parameters).first(count);
  }
  return needed;
}

/// Calls that answer alike share a branch. The last answer is repeated.
std::string body_of(const Answers& answers, bool has_result) {
  std::vector<std::pair<std::size_t, std::vector<std::string>>> runs;
  for (std::size_t call = 1; call <= answers.size(); ++call) {
    std::vector<std::string> statements;
    std::ranges::transform(answers[call - 1]->effects, std::back_inserter(statements), c_statement);
    statements.push_back(has_result ? fmt::format("return {};", c_value(answers[call - 1]->result))
                                    : "return;");
    if (runs.empty() || runs.back().second != statements) runs.emplace_back(call, std::move(statements));
    runs.back().first = call;
  }
  std::string body = runs.size() > 1 ? "  static long calls;\n  calls++;\n" : "";
  for (const auto& [last, statements] : std::span(runs).first(runs.size() - 1)) {
    body += statements.size() == 1
                ? fmt::format("  if (calls <= {}) {}\n", last, statements[0])
                : fmt::format("  if (calls <= {}) {{\n    {}\n  }}\n", last, fmt::join(statements, "\n    "));
  }
  if (!has_result) runs.back().second.pop_back();
  for (const std::string& statement : runs.back().second) body += "  " + statement + "\n";
  return body;
}

/// A label spares a function the prototype that the compiler expects. glibc's headers rename some.
std::string library_heading(const std::string& name, const std::string& result,
                            const std::string& parameters) {
  const std::string heading = fmt::format("{}forced_{}({})", result, name, parameters);
  std::string text = fmt::format("{} __asm__(\"{}\");\n", heading, name);
  std::vector<std::string> others;
  if (name.ends_with("scanf")) others = {"__isoc99_" + name, "__isoc23_" + name};
  if (name == "open" || name == "fopen" || name == "tmpfile" || name == "pread") others = {name + "64"};
  for (const std::string& other : others)
    text += fmt::format(
        "__typeof__(forced_{0}) forced_{1} __asm__(\"{1}\") __attribute__((alias(\"{0}\")));\n", name, other);
  return text + heading;
}

/// The C library allocates too, even before ASan has started, so only calls from the program's own code
/// count.
std::string allocator(const std::string& name, const Answers& answers) {
  std::vector<std::string> failing;
  for (std::size_t call = 0; call < answers.size(); ++call)
    if (answers[call]->result.kind == Datum::Kind::null)
      failing.push_back(fmt::format("calls == {}", call + 1));
  const std::string fails = failing.empty() ? "0" : fmt::format("{}", fmt::join(failing, " || "));
  if (name == "opendir") throw Inexpressible();
  if (name == "fopen" || name == "tmpfile") {
    return fmt::format(
        "void *fmemopen(void *, unsigned long, const char *);\n{} {{\n  static long calls;\n  calls++;\n  "
        "return {} ? 0 : fmemopen(0, 4096, \"w+\");\n}}\n\n",
        library_heading(name, "void *", "void"), fails);
  }
  if (failing.empty()) return {};
  return fmt::format(
      "extern char __executable_start[], etext[];\n"
      "void *__interceptor_{0}(unsigned long, unsigned long);\n"
      "{1} __attribute__((no_sanitize(\"address\", \"undefined\")));\n"
      "void *forced_{0}(unsigned long a1, unsigned long a2) {{\n"
      "  static long calls;\n"
      "  char *caller = __builtin_return_address(0);\n"
      "  if (caller >= __executable_start && caller < etext && (calls++, {2})) return 0;\n"
      "  return __interceptor_{0}(a1, a2);\n"
      "}}\n\n",
      name, library_heading(name, "void *", "unsigned long a1, unsigned long a2"), fails);
}

std::string definition(const std::string& name, const Answers& answers) {
  const bool is_library = answers.front()->is_library;
  if (is_library && role_of(name).kind == LibraryRole::Kind::allocates) return allocator(name, answers);
  const auto typed =
      std::ranges::find_if(answers, [](const Answer* answer) { return answer->result_type.has_value(); });
  std::string result = typed == answers.end() ? "void " : c_type(*(*typed)->result_type);
  const std::string parameters = c_parameters(needed_parameters(answers));
  // In a model, the type of a result is only one that holds its values.
  if (is_library && typed != answers.end() && (*typed)->result_type->is_integer()) result = "long ";
  const std::string heading = is_library ? library_heading(name, result, parameters)
                                         : fmt::format("{}{}({})", result, name, parameters);
  return fmt::format("{} {{\n{}}}\n\n", heading, body_of(answers, typed != answers.end()));
}

class ReproducerWriter {
 public:
  ReproducerWriter(const ir::SourceProgram& program, const Story& story)
      : program_(program), story_(story), text_(program) {}

  std::string write(const ir::CheckSite& check) const {
    std::string place = string_literal(check.position.file);
    std::ranges::replace(place, '*', '_');
    std::string text = fmt::format(
        "/* Compiled with the program and -fsanitize=address,undefined, this fails\n   the {} check at line "
        "{} of {}. */\n\n",
        name_of(check.kind), check.position.line, place);
    text += objects() + functions() + verification_functions() + entry_calls();
    if (check.kind == CheckKind::lifetime)
      text += "const char *__asan_default_options(void) { return \"detect_stack_use_after_return=1\"; }\n";
    return text + "const char *__ubsan_default_options(void) { return \"halt_on_error=1\"; }\n";
  }

 private:
  std::string objects() const {
    std::string text;
    for (ir::ObjectId id = 0; id < program_.objects.size(); ++id) {
      const ir::Object& object = program_.objects[id];
      if (!is_missing(object)) continue;
      const auto chosen = std::ranges::find(story_.objects, id, &std::pair<ir::ObjectId, std::string>::first);
      const std::string bytes = chosen == story_.objects.end()
                                    ? ""
                                    : chosen->second.substr(0, chosen->second.find_last_not_of('\0') + 1);
      // The program may define it in a section that is not cleared. But ASan guards no weak object.
      const bool is_set_later = !bytes.empty() && !object.is_constant;
      text += id == story_.overrun ? "" : "__attribute__((weak)) ";
      text += fmt::format("_Alignas(16) char {}[{}] = {};\n", object.name,
                          std::max<std::uint64_t>(object.size.value_or(1), 1),
                          string_literal(is_set_later ? "" : bytes));
      if (is_set_later)
        text += fmt::format(
            "__attribute__((constructor(101))) static void preset_{0}(void) {{ __builtin_memcpy({0}, {1}, "
            "{2}); }}\n",
            object.name, string_literal(bytes), bytes.size());
    }
    return text.empty() ? text : text + "\n";
  }

  std::string functions() const {
    std::map<std::string, Answers> by_name;
    for (const Answer& answer : story_.answers) by_name[answer.function].push_back(&answer);
    std::string text;
    for (const auto& [name, answers] : by_name) text += definition(name, answers);
    std::set<std::string> uncalled;
    for (const ir::Function& function : program_.functions) {
      if (function.is_missing) uncalled.insert(function.name);
      for (const ir::Inlined& inlined : function.inlined)
        if (inlined.kind == ir::Inlined::Kind::nondet_call) uncalled.insert(inlined.name);
    }
    std::erase_if(uncalled, [&](const std::string& name) {
      return by_name.contains(name) || name.starts_with("__builtin_");
    });
    if (!uncalled.empty()) text += "/* These are not called on the way. */\n";
    for (const std::string& name : uncalled)
      text += fmt::format("void {}(void) {{ __builtin_trap(); }}\n", name);
    return uncalled.empty() ? text : text + "\n";
  }

  /// The front end gives these their meaning, whether or not the program defines them.
  std::string verification_functions() const {
    const auto is_mentioned = [&](const std::string& name) { return text_.mentions(name + "("); };
    const bool has_macro = std::ranges::any_of(
        program_.inputs, [](const std::string& path) { return path.ends_with("/assert.h"); });
    std::string text;
    for (const std::string name : {"reach_error", "__VERIFIER_error"})
      if (is_mentioned(name))
        text += fmt::format("__attribute__((weak)) void {}(void) {{ __builtin_abort(); }}\n", name);
    for (const std::string name : {"__VERIFIER_assert", "assert", "__VERIFIER_assume", "assume"}) {
      if (!is_mentioned(name) || (name == "assert" && has_macro)) continue;
      text += fmt::format("__attribute__((weak)) void {}(int holds) {{ if (!holds) {}; }}\n", name,
                          name.ends_with("assert") ? "__builtin_abort()" : "__builtin_trap()");
    }
    return text.empty() ? text : text + "\n";
  }

  /// A constructor can call `main` with arguments, and other entry points whether or not there is a `main`.
  std::string entry_calls() const {
    std::set<std::string> prototypes;
    std::string calls;
    for (const EntryCall& call : story_.entries) {
      const ir::Function& function = program_.functions[call.function];
      const bool is_main = function.name == "main";
      if (is_main && call.arguments.empty() && story_.entries.size() == 1) return {};
      if (text_.line(function.position).find("static ") != std::string_view::npos) throw Inexpressible();
      std::vector<ir::Type> types;
      types.reserve(function.parameters.size());
      for (const VarId parameter : function.parameters) types.push_back(program_.variables[parameter].type);
      prototypes.insert(
          fmt::format("int entry_{0}({1}) __asm__(\"{0}\");\n", function.name, c_parameters(types)));
      std::vector<std::string> arguments;
      std::ranges::transform(call.arguments, std::back_inserter(arguments), c_value);
      const std::string expression = fmt::format("entry_{}({})", function.name, fmt::join(arguments, ", "));
      if (is_main) prototypes.insert("void exit(int);\n");
      calls += is_main && &call == &story_.entries.back() ? fmt::format("  exit({});\n", expression)
                                                          : fmt::format("  {};\n", expression);
    }
    const bool has_main =
        std::ranges::find(program_.functions, "main", &ir::Function::name) != program_.functions.end();
    std::string main = has_main ? "" : "int main(void) { return 0; }\n\n";
    if (calls.empty()) return main;
    return fmt::format("{}\n__attribute__((constructor)) static void replay(void) {{\n{}}}\n\n{}",
                       fmt::join(prototypes, ""), calls, main);
  }

  const ir::SourceProgram& program_;
  const Story& story_;
  SourceText text_;
};

}  // namespace

std::string write_reproducer(const ir::SourceProgram& program, const ir::CheckSite& check,
                             const Story& story) {
  if (!story.can_be_forced || !stops_natively(program, check, story)) return {};
  try {
    return ReproducerWriter(program, story).write(check);
  } catch (const Inexpressible&) {
    return {};
  }
}

}  // namespace stratify::refute
