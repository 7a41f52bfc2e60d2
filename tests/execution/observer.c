// Runs a batch of instrumented programs, many times each, in one process, and prints what it sees. The linker
// sends the sanitizers' reports here, where each ends only the current run.

#include "observer.h"

#include <sanitizer/asan_interface.h>
#include <setjmp.h>
#include <signal.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/time.h>

enum { max_lines = 1 << 14, max_globals = 64, max_events = 256, loop_visits_per_run = 3000 };

// The pattern that the compiler and the allocator leave in memory that was never written.
static const int unwritten = (int)0xAAAAAAAA;

extern const struct subject subjects[];

static struct {
  struct {
    void* address;
    void* start;
    size_t size;
  } globals[max_globals];
  struct {
    const char* kind;
    long place, detail;
  } events[max_events];
  struct {
    long count, least, most, last;
  } probes[max_lines];
  int global_count, event_count;
  long states;
} seen;

static struct {
  sigjmp_buf end;
  uint64_t random;
  int fuel, line;
  int is_in_invariant;
  int wildness;  // In how many of 64 cases an input is extreme.
} run;

const char* __asan_default_options(void) {
  return "detect_leaks=0:malloc_fill_byte=170:detect_stack_use_after_return=0:quarantine_size_mb=4";
}

static void note(const char* kind, long place, long detail) {
  for (int at = 0; at < seen.event_count; at++) {
    if (seen.events[at].kind == kind && seen.events[at].place == place && seen.events[at].detail == detail) return;
  }
  if (seen.event_count == max_events) return;
  seen.events[seen.event_count].kind = kind;
  seen.events[seen.event_count].place = place;
  seen.events[seen.event_count++].detail = detail;
}

static _Noreturn void stop(void) { siglongjmp(run.end, 1); }

static _Noreturn void fail(const char* kind, long place) {
  if (!run.is_in_invariant) note(kind, place, 0);
  stop();
}

static void stop_endless_run(int signal) {
  (void)signal;
  stop();
}

#define REPORT(function, kinds) \
  void __wrap_##function(void) { fail("trap " kinds, (long)__builtin_return_address(0) - 1); }
#define REPORT_ACCESS(size)                                \
  REPORT(__asan_report_load##size, "bounds,lifetime,null") \
  REPORT(__asan_report_store##size, "bounds,lifetime,null")

REPORT(__ubsan_handle_add_overflow_abort, "overflow")
REPORT(__ubsan_handle_sub_overflow_abort, "overflow")
REPORT(__ubsan_handle_mul_overflow_abort, "overflow")
REPORT(__ubsan_handle_negate_overflow_abort, "overflow")
REPORT(__ubsan_handle_float_cast_overflow_abort, "overflow")
REPORT(__ubsan_handle_divrem_overflow_abort, "division,overflow")
REPORT(__ubsan_handle_shift_out_of_bounds_abort, "shift,overflow")
REPORT(__ubsan_handle_out_of_bounds_abort, "bounds")
REPORT(__ubsan_handle_type_mismatch_v1_abort, "null")
REPORT_ACCESS(1)
REPORT_ACCESS(2)
REPORT_ACCESS(4)
REPORT_ACCESS(8)
REPORT_ACCESS(_n)

// A struct is assigned by a call to this, which has no report of its own to redirect.
void* __wrap___asan_memcpy(void* destination, void* source, size_t size) {
  if (__asan_region_is_poisoned(destination, size) || __asan_region_is_poisoned(source, size)) {
    fail("trap bounds,lifetime,null", (long)__builtin_return_address(0) - 1);
  }
  return memmove(destination, source, size);
}

int input(void) {
  static const int extremes[] = {INT32_MAX, INT32_MIN, INT32_MAX - 1, -INT32_MAX, 65535, 32768, 1000, 255, 128, -129};
  if (--run.fuel < 0) stop();
  run.random = run.random * 6364136223846793005U + 1442695040888963407U;
  const uint32_t bits = run.random >> 32;
  if ((int)(bits % 64) < run.wildness) return extremes[bits / 64 % (sizeof extremes / sizeof *extremes)];
  return (int)(bits / 64 % 16) - 3;
}

void keep(const void* variable, unsigned long size) {
  if (seen.global_count == max_globals) abort();
  seen.globals[seen.global_count].address = (void*)variable;
  seen.globals[seen.global_count].start = memcpy(malloc(size), variable, size);
  seen.globals[seen.global_count++].size = size;
}

void visit_loop(int line) {
  if (--run.fuel < 0) stop();
  seen.states++;
  run.line = line;
  run.is_in_invariant = 1;
}

void check_invariant(int conjunct, int holds) {
  if (!holds) note("broken", run.line, conjunct);
  if (conjunct < 0) run.is_in_invariant = 0;
}

void note_probe(int line, long value) {
  if (line >= max_lines) return;
  if (seen.probes[line].count++ == 0) seen.probes[line].least = seen.probes[line].most = value;
  if (value < seen.probes[line].least) seen.probes[line].least = value;
  if (value > seen.probes[line].most) seen.probes[line].most = value;
  seen.probes[line].last = value;
}

void note_assertion(int line, int holds) {
  if (!holds) fail("failed assertion", line);
  note("passed", line, 0);
}

int note_read(int line, int value) {
  if (value == unwritten) fail("failed uninitialized", line);
  return value;
}

void note_free(int line, void* pointer) {
  if (__asan_address_is_poisoned(pointer)) fail("failed lifetime", line);
  free(pointer);
}

unsigned long note_length(int line, const char* string) {
  for (const char* at = string;; at++) {
    if (__asan_address_is_poisoned(at)) fail("failed bounds", line);
    if (*at == 0) return at - string;
  }
}

void note_copy(int line, char* destination, const char* source) {
  const size_t bytes = note_length(line, source) + 1;
  if (__asan_region_is_poisoned(destination, bytes)) fail("failed bounds", line);
  memmove(destination, source, bytes);
}

static void run_once(const struct subject* subject, int number) {
  // A loop made of gotos uses no fuel. Stopping it loses states, and never adds one.
  static const struct itimerval limit = {.it_value = {.tv_usec = 200000}};
  static const struct itimerval no_limit;
  for (int at = 0; at < seen.global_count; at++) {
    if (memcmp(seen.globals[at].address, seen.globals[at].start, seen.globals[at].size) == 0) continue;
    memcpy(seen.globals[at].address, seen.globals[at].start, seen.globals[at].size);
  }
  run.random = 0x9E3779B97F4A7C15U * (number + 1);
  run.fuel = loop_visits_per_run;
  run.is_in_invariant = 0;
  run.wildness = number % 4 == 3 ? 12 : 0;
  if (sigsetjmp(run.end, 1) == 0) {
    setitimer(ITIMER_VIRTUAL, &limit, NULL);
    subject->run();
  }
  setitimer(ITIMER_VIRTUAL, &no_limit, NULL);
}

int main(void) {
  signal(SIGVTALRM, stop_endless_run);
  for (const struct subject* subject = subjects; subject->run != NULL; subject++) {
    memset(&seen, 0, sizeof seen);
    subject->keep_globals();
    for (int number = 0; number < subject->runs; number++) run_once(subject, number);
    printf("subject %ld\n", seen.states);
    for (int at = 0; at < seen.event_count; at++) {
      printf("%s %ld %ld\n", seen.events[at].kind, seen.events[at].place, seen.events[at].detail);
    }
    for (int line = 0; line < max_lines; line++) {
      if (seen.probes[line].count == 0) continue;
      printf("probe %d %ld %ld %ld\n", line, seen.probes[line].least, seen.probes[line].most, seen.probes[line].last);
    }
  }
}
