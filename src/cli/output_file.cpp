#include "cli/output_file.h"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <cstdlib>
#include <system_error>

#include "stratify/results.h"

namespace stratify::cli {
namespace {

namespace fs = std::filesystem;

/// Zero, or the number of the error.
int write_all(int descriptor, std::string_view content) {
  while (!content.empty()) {
    const ssize_t written = ::write(descriptor, content.data(), content.size());
    if (written < 0 && errno != EINTR) return errno;
    if (written > 0) content.remove_prefix(written);
  }
  return 0;
}

int write_and_close(int descriptor, std::string_view content) {
  const int error = write_all(descriptor, content);
  return ::close(descriptor) != 0 && error == 0 ? errno : error;
}

/// Those of the file that is replaced, or of a new one.
mode_t permissions_for(const fs::path& target) {
  if (struct stat old{}; ::stat(target.c_str(), &old) == 0) return old.st_mode & 0777;
  const mode_t mask = ::umask(0);
  ::umask(mask);
  return 0666 & ~mask;
}

}  // namespace

OutputFile::OutputFile(std::string path) : path_(std::move(path)) {
  std::error_code error;
  const fs::file_status status = fs::status(path_, error);
  if (fs::is_directory(status)) fail(EISDIR);
  if (fs::exists(status) && ::access(path_.c_str(), W_OK) != 0) fail(errno);
  is_stream_ = fs::is_other(status);
  if (is_stream_) return;
  target_ = fs::weakly_canonical(fs::absolute(path_), error);
  if (error) fail(error.value());
  if (::access((target_.parent_path() / ".").c_str(), W_OK) != 0) fail(errno);
}

void OutputFile::fail(int error) const {
  throw InputError(path_ + ": cannot write: " + std::generic_category().message(error));
}

void OutputFile::protect(const std::vector<std::string>& inputs) const {
  for (const std::string& input : inputs) {
    std::error_code missing;
    if (fs::equivalent(target_, input, missing))
      throw InputError(path_ + ": will not overwrite the input " + input);
  }
}

void OutputFile::write(std::string_view content) const {
  if (is_stream_) {
    const int descriptor = ::open(path_.c_str(), O_WRONLY | O_CLOEXEC);
    if (const int error = descriptor < 0 ? errno : write_and_close(descriptor, content)) fail(error);
    return;
  }
  std::string temporary = target_.parent_path() / ".stratify-XXXXXX";
  const int descriptor = ::mkstemp(temporary.data());
  if (descriptor < 0) fail(errno);
  ::fchmod(descriptor, permissions_for(target_));
  int error = write_and_close(descriptor, content);
  if (error == 0 && ::rename(temporary.c_str(), target_.c_str()) != 0) error = errno;
  if (error != 0) {
    ::unlink(temporary.c_str());
    fail(error);
  }
}

void write_standard_output(std::string_view content) {
  if (const int error = write_all(STDOUT_FILENO, content)) {
    throw InputError("standard output: cannot write: " + std::generic_category().message(error));
  }
}

}  // namespace stratify::cli
