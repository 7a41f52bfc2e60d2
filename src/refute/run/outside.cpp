#include "refute/run/outside.h"

#include <algorithm>
#include <cmath>
#include <initializer_list>

namespace stratify::refute {
namespace {

bool is_among(std::string_view name, std::initializer_list<std::string_view> names) {
  return std::ranges::find(names, name) != names.end();
}

}  // namespace

LibraryRole role_of(std::string_view function) {
  using Kind = LibraryRole::Kind;
  if (function.ends_with("_unlocked")) function.remove_suffix(std::string_view("_unlocked").size());
  if (is_among(function, {"malloc", "calloc", "realloc", "strdup", "strndup", "fopen", "tmpfile", "opendir"}))
    return {Kind::allocates};
  if (function == "fgets") return {Kind::reads, ' ', '~', '\n'};
  if (function == "gets") return {Kind::reads, ' ', '~'};
  if (is_among(function, {"scanf", "fscanf", "getcwd", "gethostname"})) return {Kind::reads, '!', '~'};
  if (is_among(function, {"read", "pread", "recv", "recvfrom"}))
    return {.kind = Kind::reads, .reads_descriptor = true};
  if (is_among(function, {"pipe", "socketpair"})) return {.kind = Kind::reads, .makes_pipe = true};
  if (is_among(function, {"getchar", "getc",    "fgetc",  "fread",  "getenv", "rand",   "random",
                          "lrand48", "mrand48", "time",   "clock",  "open",   "close",  "isatty",
                          "write",   "send",    "sendto", "socket", "bind",   "listen", "connect",
                          "accept",  "chdir",   "mkdir",  "access", "unlink", "remove", "rename"}))
    return {Kind::reads};
  if (is_among(function, {"raise", "kill", "pause", "sigsuspend", "sigwait", "sleep", "usleep", "nanosleep",
                          "sigprocmask"}))
    return {Kind::yields};
  return {};
}

Value exact_result(std::string_view function, std::span<const Value> arguments) {
  // What the model leaves open is so only in other locales.
  if ((function == "toupper" || function == "tolower") && arguments.size() == 1 && arguments[0].is_number() &&
      arguments[0].number >= 0) {
    const auto [dotted, other] =
        function == "toupper" ? std::pair<int, int>('i', 'I') : std::pair<int, int>('I', 'i');
    return arguments[0].number == dotted ? Value::of(other) : arguments[0];
  }
  const auto is_real = [](const Value& argument) { return argument.kind == Value::Kind::real; };
  if (arguments.empty() || !std::ranges::all_of(arguments, is_real)) return {};
  const bool is_single = function.ends_with('f');
  if (is_single) function.remove_suffix(1);
  const double x = arguments.front().real;
  const auto result = [&](double real) {
    return Value::of_real(is_single ? static_cast<float>(real) : real);
  };
  if (function == "sqrt") return result(std::sqrt(x));
  if (function == "fmod") return result(std::fmod(x, arguments.back().real));
  return {};
}

bool is_intercepted(std::string_view function) {
  return is_among(function, {"memcpy", "memmove", "memset", "memcmp",  "bzero",   "strcpy", "strncpy",
                             "strcat", "strncat", "strlen", "strnlen", "strdup",  "free",   "realloc",
                             "puts",   "fputs",   "printf", "fprintf", "sprintf", "fwrite"});
}

bool is_missing(const ir::Object& object) {
  return !object.is_defined && object.is_exported && !object.name.empty() && !object.name.starts_with('_') &&
         !object.name.starts_with("program_invocation") &&
         !is_among(object.name,
                   {"errno", "environ", "stdin", "stdout", "stderr", "optarg", "optind", "opterr", "optopt",
                    "timezone", "daylight", "tzname", "signgam", "in6addr_any", "in6addr_loopback"});
}

}  // namespace stratify::refute
