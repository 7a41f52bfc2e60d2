#include "cli/parse.h"

#include <fmt/format.h>

#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>
#include <algorithm>
#include <filesystem>

#include "cli/config.h"
#include "cli/grammar.h"
#include "cli/manuals.h"
#include "stratify/stratify.h"

namespace stratify::cli {
namespace {

void declare(CLI::App& command, const OptionSpec& spec, Request& request, std::set<std::string>& given) {
  const std::string spellings = fmt::format("{}", fmt::join(spec.spellings(), ","));
  const auto apply = [&](const std::string& value) {
    try {
      if (value.empty() && !spec.value.empty()) throw InputError("the value is empty");
      spec.apply(request, value);
      given.insert(spec.name);
    } catch (const InputError& error) {
      throw InputError(fmt::format("--{}: {}", spec.name, error.what()));
    }
  };
  if (spec.value.empty()) {
    command.add_flag_callback(spellings, [apply] { apply({}); });
    return;
  }
  const auto apply_each = [apply](const CLI::results_t& values) {
    std::ranges::for_each(values, apply);
    return true;
  };
  command.add_option(spellings, apply_each)
      ->type_name(spec.value)
      ->multi_option_policy(spec.is_repeatable ? CLI::MultiOptionPolicy::TakeAll
                                               : CLI::MultiOptionPolicy::TakeLast);
}

/// What the command and its format need from the analysis.
void choose_outputs(Request& request) {
  Options& options = request.options;
  options.outputs = {.checks = request.command == Command::check,
                     .invariants = request.command == Command::invariants,
                     .strata = request.command == Command::strata,
                     .comparison = request.command == Command::compare};
  options.export_obligations = request.format == Format::smt2;
}

std::variant<Request, std::string> parse_command(const CommandSpec& spec,
                                                 std::vector<std::string> arguments) {
  Request request{.command = spec.command};
  const auto dashes = std::ranges::find(arguments, "--");
  if (dashes != arguments.end()) request.input.compiler_flags.assign(dashes + 1, arguments.end());
  arguments.erase(dashes, arguments.end());

  CLI::App app;
  app.allow_extras();
  std::set<std::string> given;
  for (const OptionSpec& option : spec.options) declare(app, option, request, given);
  try {
    std::ranges::reverse(arguments);  // As CLI11 takes them.
    app.parse(std::move(arguments));
  } catch (const CLI::CallForHelp&) {
    return command_help(spec);
  } catch (const CLI::ParseError& error) {
    throw InputError(error.what());
  }

  request.input.files = app.remaining();
  for (const std::string& file : request.input.files) {
    if (file.starts_with('-')) {
      throw InputError(fmt::format("unknown option '{}'; see 'stratify {} --help'{}", file,
                                   name_of(spec.command),
                                   file.starts_with("--") ? "" : ". Compiler flags go after '--'"));
    }
  }
  if (std::error_code ignored;
      !request.config && request.reads_config && std::filesystem::exists(default_config, ignored))
    request.config = default_config;
  if (request.config) apply_config(*request.config, spec, given, request);
  if (request.input.files.empty() && request.input.compilation_database.empty()) {
    throw InputError("no input: name C files, or a compilation database with -p");
  }
  choose_outputs(request);
  return request;
}

}  // namespace

std::variant<Request, std::string> parse(std::vector<std::string> arguments) {
  if (arguments.empty()) throw InputError("no command; see 'stratify --help'");
  const std::string first = arguments.front();
  arguments.erase(arguments.begin());
  if (first == "help" && !arguments.empty()) return parse({arguments.front(), "--help"});
  if (first == "--help" || first == "-h" || first == "help") return general_help();
  if (first == "--version" || first == "-V") return fmt::format("stratify {}\n", version());
  if (first == "generate") {
    for (std::size_t index = 0; index < generators.size(); ++index) {
      if (arguments.size() == 1 && arguments[0] == generated_names[index]) return generators[index]();
    }
    throw InputError(fmt::format("generate takes one of {}", fmt::join(generated_names, ", ")));
  }
  for (const CommandSpec& spec : grammar()) {
    if (name_of(spec.command) == first) return parse_command(spec, std::move(arguments));
  }
  throw InputError(
      fmt::format("'{}' is not a command; the commands are {}", first, fmt::join(names<Command>, ", ")));
}

}  // namespace stratify::cli
