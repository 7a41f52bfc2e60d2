#pragma once

#include <string>

namespace stratify::report {

/// Throws `InputError` if the file cannot be read.
std::string read_file(const std::string& path);
/// Relative to the working folder if the file is inside it; else absolute.
std::string portable_path(const std::string& path);

}  // namespace stratify::report
