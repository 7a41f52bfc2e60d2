#pragma once

#include <gtest/gtest.h>
#include <unistd.h>

#include <filesystem>
#include <fstream>

#include "stratify/stratify.h"

namespace stratify {

/// The results for a C program given as text.
inline Results analysed(const std::string& text, const Options& options) {
  const std::filesystem::path path =
      std::filesystem::path(testing::TempDir()) / ("stratify-" + std::to_string(getpid()) + ".c");
  std::ofstream(path) << text;
  Results results = analyze({.files = {path}}, options);
  std::filesystem::remove(path);
  return results;
}

}  // namespace stratify
