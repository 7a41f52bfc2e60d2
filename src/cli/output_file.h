#pragma once

#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

namespace stratify::cli {

/// A file that is replaced whole or not at all. Every failure is an `InputError` that names it.
class OutputFile {
 public:
  /// Fails at once if the file cannot be written, so that no analysis is wasted.
  explicit OutputFile(std::string path);

  /// Fails if this is one of the files, under any name.
  void protect(const std::vector<std::string>& inputs) const;
  void write(std::string_view content) const;

  const std::filesystem::path& target() const { return target_; }

 private:
  [[noreturn]] void fail(int error) const;

  std::string path_;
  std::filesystem::path target_;  // With symbolic links followed.
  bool is_stream_ = false;        // A device or a pipe, which is written in place.
};

/// Throws `InputError` if standard output does not take it all.
void write_standard_output(std::string_view content);

}  // namespace stratify::cli
