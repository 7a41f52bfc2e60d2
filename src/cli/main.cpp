#include <atomic>
#include <csignal>

#include "cli/run.h"

namespace {

// A signal handler can reach nothing but a global.
std::atomic<bool> interrupted = false;

/// The first Ctrl-C ends the analysis with a sound result; the second ends the process.
void catch_first_interrupt() {
  struct sigaction action{};
  action.sa_handler = [](int) { interrupted = true; };
  action.sa_flags = SA_RESETHAND | SA_RESTART;
  sigaction(SIGINT, &action, nullptr);
  // A parent may have left the signal blocked.
  sigaddset(&action.sa_mask, SIGINT);
  pthread_sigmask(SIG_UNBLOCK, &action.sa_mask, nullptr);
}

}  // namespace

int main(int argc, char** argv) {
  catch_first_interrupt();
  return stratify::cli::run({argv + 1, argv + argc}, interrupted);
}
