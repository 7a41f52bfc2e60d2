#include "report/files.h"

#include <cerrno>
#include <filesystem>
#include <fstream>
#include <iterator>
#include <system_error>

#include "stratify/results.h"

namespace stratify::report {

std::string read_file(const std::string& path) {
  std::error_code ignored;
  if (std::filesystem::is_directory(path, ignored)) throw InputError(path + ": is a folder, not a file");
  std::ifstream file(path, std::ios::binary);
  if (!file) throw InputError(path + ": cannot read: " + std::generic_category().message(errno));
  return {std::istreambuf_iterator<char>(file), {}};
}

std::string portable_path(const std::string& path) {
  if (path.empty()) return path;
  const auto absolute = std::filesystem::absolute(path).lexically_normal();
  const auto relative = absolute.lexically_relative(std::filesystem::current_path());
  return relative.empty() || *relative.begin() == ".." ? absolute : relative;
}

}  // namespace stratify::report
