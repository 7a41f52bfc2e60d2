// Runs a program on many inputs, each in a process of its own. Only a run that returns from `main` adds to the
// profile, since Clang derives some counts from others, which holds only if each function that starts also ends.

#include <stdint.h>
#include <sys/time.h>
#include <sys/wait.h>
#include <unistd.h>

enum { runs = 24, inputs_per_run = 2000 };

int __real_main(int count, char** words);
void __llvm_profile_initialize_file(void);
int __llvm_profile_write_file(void);
// With this defined, nothing is written at `exit`.
int __llvm_profile_runtime;

static uint64_t generator;
static int inputs;

const char* __asan_default_options(void) { return "detect_leaks=0:symbolize=0"; }

__attribute__((weak)) int input(void) {
  if (++inputs > inputs_per_run) _exit(1);
  generator = generator * 6364136223846793005U + 1442695040888963407U;
  const uint32_t bits = generator >> 32;
  return bits % 8 == 0 ? (int)(bits / 8 % 1000) : (int)(bits / 8 % 16) - 3;
}

int __wrap_main(int count, char** words) {
  for (int run = 1; run <= runs; run++) {
    if (fork() != 0) {
      wait(0);
      continue;
    }
    // Stopping an endless run loses coverage, and never adds any.
    setitimer(ITIMER_VIRTUAL, &(struct itimerval){.it_value = {.tv_usec = 20000}}, 0);
    generator = 0x9E3779B97F4A7C15U * run;
    __real_main(count, words);
    setitimer(ITIMER_VIRTUAL, &(struct itimerval){0}, 0);
    __llvm_profile_initialize_file();
    _exit(__llvm_profile_write_file());
  }
  return 0;
}
