#pragma once

#include <gtest/gtest.h>

#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <string>

#include "frontend/load.h"

namespace stratify::frontend {

/// Gives each test a folder of its own to write sources in.
class Sources : public testing::Test {
 protected:
  Sources() {
    std::string pattern = testing::TempDir() + "stratify-XXXXXX";
    folder = mkdtemp(pattern.data());
  }
  ~Sources() override { std::filesystem::remove_all(folder); }

  std::string write(const std::string& name, const std::string& bytes) const {
    std::filesystem::create_directories((folder / name).parent_path());
    std::ofstream(folder / name, std::ios::binary) << bytes;
    return folder / name;
  }

  ir::SourceProgram load_text(const std::string& text, const std::vector<std::string>& flags = {}) const {
    return load({.files = {write("main.c", text)}, .compiler_flags = flags});
  }

  /// The message that the input is refused with; empty if it is not.
  static std::string refusal(const Input& input) {
    try {
      load(input);
    } catch (const InputError& error) {
      return error.what();
    }
    return "";
  }

  std::string refusal_of(const std::string& text) const {
    return refusal({.files = {write("main.c", text)}});
  }

  std::filesystem::path folder;
};

inline testing::AssertionResult mentions(const std::string& text, const std::string& part) {
  if (text.find(part) != std::string::npos) return testing::AssertionSuccess();
  return testing::AssertionFailure() << "'" << part << "' is not in: " << text;
}

inline std::string repeat(const std::string& text, std::size_t count) {
  std::string all;
  while (count-- > 0) all += text;
  return all;
}

/// Each check as `line:column claim`.
inline std::vector<std::string> claims(const ir::SourceProgram& program) {
  std::vector<std::string> found;
  found.reserve(program.checks.size());
  for (const ir::CheckSite& check : program.checks) {
    if (check.is_tacit) continue;
    found.push_back(std::to_string(check.position.line) + ":" + std::to_string(check.position.column) + " " +
                    check.claim);
  }
  return found;
}

using Lines = std::vector<std::string>;

}  // namespace stratify::frontend
