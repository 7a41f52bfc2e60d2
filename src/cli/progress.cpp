#include "cli/progress.h"

#include <unistd.h>

#include <chrono>
#include <cstdlib>
#include <iostream>

#include "report/strings.h"

namespace stratify::cli {

bool is_capable_terminal(int descriptor) {
  const char* terminal = std::getenv("TERM");
  return ::isatty(descriptor) != 0 && (!terminal || std::string_view(terminal) != "dumb");
}

Progress::Progress() : thread_([this] { show_until_done(); }) {}

Progress::~Progress() {
  {
    const std::lock_guard lock(mutex_);
    is_done_ = true;
  }
  wake_.notify_one();
  thread_.join();
}

void Progress::enter(const std::string& stage) {
  const std::lock_guard lock(mutex_);
  stage_ = report::printable(stage);
}

void Progress::show_until_done() {
  constexpr std::string_view erase_line = "\r\x1b[K";
  const bool redraws = is_capable_terminal(STDERR_FILENO);
  const std::chrono::seconds period(redraws ? 1 : 10);
  std::chrono::seconds elapsed(0);
  std::unique_lock lock(mutex_);
  while (!wake_.wait_for(lock, period, [this] { return is_done_; })) {
    elapsed += period;
    std::cerr << (redraws ? erase_line : "") << "stratify: " << elapsed.count() << " s: " << stage_
              << (redraws ? "" : "\n");
  }
  if (redraws && elapsed.count() > 0) std::cerr << erase_line;
}

}  // namespace stratify::cli
