/* Ending the program, the environment, sorting, time, threads and signals. */
#include "primitives.h"

void exit(int status) { __exit_normally(); }
void _Exit(int status) { __stop(); }
void _exit(int status) { __stop(); }
void abort(void) { __stop(); }
void __builtin_trap(void) { __stop(); }

/* The second return of setjmp is a path of its own, which starts from any later state. */
void longjmp(void *environment, int value) { __readable(environment, 1), __stop(); }
void _longjmp(void *environment, int value) { longjmp(environment, value); }
void siglongjmp(void *environment, int value) { longjmp(environment, value); }

static void (*exit_handlers[32])(void);

int atexit(void (*handler)(void)) {
  exit_handlers[__between(0, 31)] = handler;
  return __any_int();
}

/* Running at any time includes running at the exit. */
int on_exit(void (*handler)(int, void *), void *argument) {
  __spawn(handler, __any_int(), argument);
  return __any_int();
}

void __run_exit_handlers(void) {
  while (__maybe()) {
    void (*handler)(void) = exit_handlers[__between(0, 31)];
    if (handler) handler();
  }
}

/* Any call may set errno. */
int *__errno_location(void) {
  static volatile int error_number;
  return (int *)&error_number;
}

char *getenv(const char *name) { return __length(name), __maybe() ? __outside_string() : NULL; }

char *optarg;
int optind = 1, optopt, opterr = 1;

int getopt(int count, char *const *arguments, const char *options) {
  __length(options);
  optind = __between(1, optind > count ? optind : count < 1 ? 1 : count);
  optopt = __any_int();
  optarg = __maybe() ? __argument_string() : NULL;
  return __any_int();
}

int getopt_long(int count, char *const *arguments, const char *options, const void *long_options, int *index) {
  __clobber((void *)long_options);
  if (index && __maybe()) *index = __between(0, INT_MAX);
  return getopt(count, arguments, options);
}

int getopt_long_only(int count, char *const *arguments, const char *options, const void *long_options, int *index) {
  return getopt_long(count, arguments, options, long_options, index);
}

int system(const char *command) {
  if (command) __length(command);
  return __any_int();
}

int rand(void) { return __between(0, INT_MAX); }
long random(void) { return __between(0, 2147483647); }
void srand(unsigned seed) {}
void srandom(unsigned seed) {}
long clock(void) { return __any_long(); }
unsigned sleep(unsigned seconds) { return __between(0, seconds); }

/* The sort moves whole elements; one swap, repeated, reaches every order. */
void qsort(void *base, size_t count, size_t size, int (*compare)(const void *, const void *)) {
  if (count == 0) return;
  __writable(base, count * size);
  char *spare = __allocate(size);
  while (count > 1 && __maybe()) {
    char *a = (char *)base + __between(0, count - 1) * size;
    char *b = (char *)base + __between(0, count - 1) * size;
    compare(a, b);
    __copy(spare, a, size);
    __copy(a, b, size);
    __copy(b, spare, size);
  }
}

void *bsearch(const void *key, const void *base, size_t count, size_t size,
              int (*compare)(const void *, const void *)) {
  if (count == 0) return NULL;
  __readable(base, count * size);
  do {
    char *element = (char *)base + __between(0, count - 1) * size;
    if (compare(key, element) == 0) return element;
  } while (__maybe());
  return NULL;
}

int pthread_create(unsigned long *thread, const void *attributes, void *(*start)(void *), void *argument) {
  *thread = __any_unsigned_long();
  __spawn(start, argument);
  return __between(0, INT_MAX);
}

int thrd_create(unsigned long *thread, int (*start)(void *), void *argument) {
  return pthread_create(thread, NULL, (void *)start, argument);
}

/* The process goes on in its other threads, and ends normally with the last. */
void pthread_exit(void *result) { __exit_normally(); }
void thrd_exit(int result) { __exit_normally(); }

/* SIG_DFL and SIG_IGN are not functions: a call to them runs nothing. */
void *signal(int number, void (*handler)(int)) {
  __spawn(handler, number);
  return __any_pointer();
}

/* Every C library but that of MIPS puts the handler first. */
int sigaction(int number, void *const *action, void *old_action) {
  if (action) __spawn(*action, number, __any_pointer(), __any_pointer());
  if (old_action) __writable(old_action, sizeof(void *)), __clobber(old_action);
  return __between(-1, 0);
}
