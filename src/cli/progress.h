#pragma once

#include <condition_variable>
#include <mutex>
#include <string>
#include <thread>

namespace stratify::cli {

/// Shows the current stage on standard error once a run has become long: on a terminal as one line that is
/// redrawn and erased at the end, elsewhere as an occasional line.
class Progress {
 public:
  Progress();
  ~Progress();
  Progress(const Progress&) = delete;
  Progress& operator=(const Progress&) = delete;

  void enter(const std::string& stage);

 private:
  void show_until_done();

  std::mutex mutex_;
  std::condition_variable wake_;
  std::string stage_;
  bool is_done_ = false;
  std::thread thread_;
};

/// Whether the descriptor is a terminal that understands escape sequences.
bool is_capable_terminal(int descriptor);

}  // namespace stratify::cli
