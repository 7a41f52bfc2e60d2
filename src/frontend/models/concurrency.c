/* Threads, signals and timers. What a lock means is in firmware/kernels.cpp. */
#include "primitives.h"

int pthread_create(unsigned long *thread, const void *attributes, void *(*start)(void *), void *argument) {
  if (attributes) __initialized(attributes, sizeof(int));
  *thread = __any_unsigned_long();
  NOT_NULL(start);
  __spawn(start, argument);
  return NATURAL;
}

int thrd_create(unsigned long *thread, int (*start)(void *), void *argument) {
  return pthread_create(thread, NULL, (void *)start, argument);
}

/* The process goes on in its other threads, and ends normally with the last. */
void pthread_exit(void *result) { __expose(result), __exit_normally(); }
void thrd_exit(int result) { __exit_normally(); }

/* Another thread, or an earlier call, may have run the function already. */
static void run_once(char *is_done, void (*function)(void)) {
  if (__peek(is_done) == 0) function();
  __fill(is_done, 1, 1);
}

/* The values of all keys, and their destructors, which run when a thread ends. */
static void *key_values[32];
static void (*key_destructors[32])(void *);

static void set_key(void *value) {
  SOME_OF(key_values) = value;
  if (value) __spawn(SOME_OF(key_destructors), value);
}

/* SIG_ERR, SIG_DFL and SIG_IGN are not functions: a signal that is given one runs nothing. */
#define IGNORE ((void *)1)
static void *signal_handlers[32];

static void *earlier_handler(void) {
  if (__maybe()) return IGNORE;
  return SOME_OF(signal_handlers);
}

void *signal(int number, void (*handler)(int)) {
  void *earlier = __maybe() ? (void *)-1 : earlier_handler();
  if (handler != IGNORE) __spawn(handler, number);
  SOME_OF(signal_handlers) = handler;
  return earlier;
}

extern volatile long long __signal_details[16];

/* Every C library but that of MIPS puts the handler first. It may be given the details of the signal. */
static int set_action(int number, void *const *action, void **old_action, size_t bytes) {
  void *earlier = earlier_handler();
  if (action) {
    __readable(action, bytes);
    if (*action != IGNORE) __spawn(*action, number, __signal_details, __any_pointer());
    SOME_OF(signal_handlers) = *action;
  }
  if (old_action) __writable(old_action, bytes);
  if (__maybe()) return -1;
  if (old_action) __scramble(old_action, bytes), *old_action = earlier;
  return 0;
}

/* SIGEV_THREAD starts a thread on a copy of the value. A signal carries the value out of the program. */
static void notify(int kind, void *const *function, const void *value) {
  enum { THREAD = 2 };
  __send(value, sizeof(void *));
  if (kind != THREAD) return;
  void *copy = __allocate(sizeof(void *));
  __copy(copy, value, sizeof(void *));
  __spawn(*function, copy);
}
