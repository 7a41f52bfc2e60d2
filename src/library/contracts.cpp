#include "stratify/contracts.h"

#include <unistd.h>

#include <filesystem>
#include <fstream>

#include "frontend/load.h"
#include "inference/infer.h"
#include "stratify/stratify.h"

namespace stratify {
namespace {

/// Holds each header that is tried, so that it is read just as the user's copy will be.
class TemporaryHeader {
 public:
  TemporaryHeader() {
    std::error_code error;
    path_ = (std::filesystem::temp_directory_path(error) / "stratify-contracts-XXXXXX").string();
    const int descriptor = error ? -1 : mkstemp(path_.data());
    if (descriptor < 0) throw InputError(path_ + ": cannot write a temporary file; set TMPDIR to a folder");
    close(descriptor);
  }
  TemporaryHeader(const TemporaryHeader&) = delete;
  ~TemporaryHeader() { unlink(path_.c_str()); }

  const std::string& path() const { return path_; }
  void write(const std::string& text) const {
    if (!(std::ofstream(path_) << text << std::flush)) throw InputError(path_ + ": cannot write");
  }

 private:
  std::string path_;
};

}  // namespace

InferredContracts infer_contracts(const Input& input, const Options& options) {
  if (options.progress) options.progress("trying inputs");
  const frontend::Loaded loaded = frontend::load(input, {.describes_entries = true});
  const TemporaryHeader file;
  Input with_header = input;
  with_header.contracts.push_back(file.path());
  Options checking = options;
  checking.outputs = {};
  checking.counterexamples = false;
  if (!checking.checks.empty()) checking.checks.insert(CheckKind::contract);
  return inference::infer(loaded.program, loaded.interface, [&](const std::string& header, bool is_trial) {
    file.write(header);
    checking.effort = is_trial ? std::max(options.effort, Options::least_effort + 2) - 2 : options.effort;
    inference::Verdicts verdicts{analyze(with_header, checking), file.path(),
                                 checking.effort == options.effort};
    if (checking.time_limit_seconds)
      checking.time_limit_seconds =
          std::max(0.0, *checking.time_limit_seconds - verdicts.results.frontend_seconds -
                            verdicts.results.analysis_seconds);
    return verdicts;
  });
}

}  // namespace stratify
