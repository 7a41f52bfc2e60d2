#include "cli/config.h"

#include <fmt/format.h>
#include <glob.h>
#include <toml++/toml.h>

#include <algorithm>
#include <filesystem>

#include "report/files.h"
#include "report/strings.h"

namespace stratify::cli {
namespace {

namespace fs = std::filesystem;

/// Reads the settings of one file, whose paths start from its own folder.
class ConfigReader {
 public:
  ConfigReader(const std::string& path, Request& request)
      : folder_(fs::path(path).parent_path()), request_(request) {}

  void set_files(const toml::node& node) const {
    for (const std::string& pattern : texts(node)) {
      const std::vector<std::string> found = matches(pattern);
      if (found.empty()) throw InputError(fmt::format("no file matches '{}'", rebased(pattern)));
      request_.input.files.insert(request_.input.files.end(), found.begin(), found.end());
    }
  }

  void set_flags(const toml::node& node) const {
    if (!node.is_array()) throw InputError(R"(expected a list, such as ["-Iinclude", "-DLEVEL=2"])");
    std::vector<std::string> flags = texts(node);
    for (auto flag = flags.begin(); flag != flags.end(); ++flag) {
      for (const std::string_view prefix : {"-I", "-isystem", "-iquote", "-idirafter", "-include", "-imacros",
                                            "--sysroot=", "--sysroot", "-isysroot", "@"}) {
        if (!flag->starts_with(prefix)) continue;
        std::size_t start = prefix.size();
        if (*flag == prefix && flag + 1 != flags.end()) {
          ++flag;
          start = 0;
        }
        // What is not there may be a header that the include path finds.
        const std::string path = rebased(flag->substr(start));
        if (std::error_code ignored; fs::exists(path, ignored)) flag->replace(start, std::string::npos, path);
        break;
      }
    }
    request_.input.compiler_flags.insert(request_.input.compiler_flags.begin(), flags.begin(), flags.end());
  }

  /// The key of an option "no-x" is "x", and `is_negated`.
  void set_option(const OptionSpec& option, const toml::node& node, bool is_negated) const {
    if (option.value.empty()) {
      const auto* truth = node.as_boolean();
      if (truth == nullptr) throw InputError("expected true or false");
      if (truth->get() != is_negated) option.apply(request_, {});
      return;
    }
    if (node.is_array() && !option.is_repeatable) throw InputError("expected one value, not a list");
    const bool is_path = option.value == "FILE" || option.value == "DIR";
    for (const std::string& value : texts(node)) option.apply(request_, is_path ? rebased(value) : value);
  }

 private:
  static std::string text(const toml::node& node) {
    if (const auto* number = node.as_integer()) return std::to_string(number->get());
    if (const auto* number = node.as_floating_point()) return fmt::format("{}", number->get());
    const auto* string = node.as_string();
    if (string == nullptr) throw InputError("expected a string or a number");
    if (string->get().empty()) throw InputError("the value is empty");
    return string->get();
  }

  static std::vector<std::string> texts(const toml::node& node) {
    if (!node.is_array()) return {text(node)};
    std::vector<std::string> found;
    for (const toml::node& item : *node.as_array()) found.push_back(text(item));
    return found;
  }

  std::string rebased(const std::string& path) const {
    return folder_ == "." ? path : (folder_ / path).string();
  }

  std::vector<std::string> matches(const std::string& pattern) const {
    if (std::error_code ignored; fs::exists(rebased(pattern), ignored)) return {rebased(pattern)};
    std::string folder;
    for (const char character : pattern.starts_with('/') ? std::string() : rebased("")) {
      if (std::string_view("*?[\\").find(character) != std::string_view::npos) folder += '\\';
      folder += character;
    }
    glob_t found{};
    glob((folder + pattern).c_str(), 0, nullptr, &found);
    std::vector<std::string> paths(found.gl_pathv, found.gl_pathv + found.gl_pathc);
    globfree(&found);
    return paths;
  }

  fs::path folder_;
  Request& request_;
};

toml::table parse_toml(const std::string& path) {
  const std::string text = report::read_file(path);
  if (text.find('\0') != std::string::npos)
    throw InputError(path + ": is not UTF-8, as TOML must be; save it so");
  try {
    return toml::parse(text);
  } catch (const toml::parse_error& error) {
    throw InputError(fmt::format("{}:{}: {}", path, error.source().begin.line, error.description()));
  }
}

const OptionSpec* option_for(const CommandSpec& command, const std::string& key) {
  const auto found = std::ranges::find_if(command.options, [&](const OptionSpec& option) {
    return option.name == key || option.name == "no-" + key;
  });
  return found == command.options.end() ? nullptr : &*found;
}

std::string unknown_key(const CommandSpec& command, const std::string& key, const toml::node& node) {
  if (node.is_table()) return "the file has no sections; put every key at the top";
  std::vector<std::string_view> keys = {"files", "flags"};
  for (const OptionSpec& option : command.options) {
    if (option.is_configurable) keys.push_back(option.name);
  }
  const std::string_view nearest = report::nearest(key, keys);
  if (!nearest.empty()) return fmt::format("unknown key; did you mean '{}'?", nearest);
  return "unknown key; the keys are 'files', 'flags' and the names of the options";
}

}  // namespace

void apply_config(const std::string& path, const CommandSpec& command,
                  const std::set<std::string>& overridden, Request& request) {
  // `check` takes every option, so one file serves all commands.
  const CommandSpec check = grammar().front();
  Request unused;
  const toml::table table = parse_toml(path);
  for (const auto& [written, node] : table) {
    std::string key(written.str());
    std::ranges::replace(key, '_', '-');
    try {
      if (key == "files") {
        if (request.input.files.empty()) ConfigReader(path, request).set_files(node);
      } else if (key == "flags") {
        ConfigReader(path, request).set_flags(node);
      } else if (const OptionSpec* option = option_for(check, key)) {
        if (!option->is_configurable) throw InputError("this option belongs on the command line");
        const bool suits =
            key == "format" ? command.command == Command::check : option_for(command, key) != nullptr;
        ConfigReader(path, suits && !overridden.contains(option->name) ? request : unused)
            .set_option(*option, node, option->name != key);
      } else {
        throw InputError(unknown_key(check, key, node));
      }
    } catch (const InputError& error) {
      throw InputError(
          fmt::format("{}:{}: '{}': {}", path, written.source().begin.line, written.str(), error.what()));
    }
  }
}

}  // namespace stratify::cli
