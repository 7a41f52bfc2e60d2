/* Ending the program, the environment, options and sorting. */
#include "primitives.h"

void exit(int status) { __exit_normally(); }
void _Exit(int status) { __stop(); }
void _exit(int status) { __stop(); }
void abort(void) { __stop(); }
void __builtin_trap(void) { __stop(); }

/* The second return of setjmp is a path of its own, which starts from any later state. */
void longjmp(void *environment, int value) { __jump_buffer(environment), __stop(); }
void _longjmp(void *environment, int value) { longjmp(environment, value); }
void siglongjmp(void *environment, int value) { longjmp(environment, value); }

/* A store to any one of these places keeps what the others hold. */
#define SOME_OF(table) table[__between(0, sizeof table / sizeof *table - 1)]
#define RUN_SOME_OF(table)                   \
  while (__maybe()) {                        \
    void (*handler)(void) = SOME_OF(table);  \
    if (handler) handler();                  \
  }

static void (*exit_handlers[32])(void);
static void (*quick_exit_handlers[32])(void);
static void (*fork_handlers[32])(void);

#define NOT_NULL(p) __defined(p != NULL, "'{}' is not null", "'{}' may be null")

int atexit(void (*handler)(void)) { return NOT_NULL(handler), SOME_OF(exit_handlers) = handler, __any_int(); }
int at_quick_exit(void (*handler)(void)) {
  return NOT_NULL(handler), SOME_OF(quick_exit_handlers) = handler, __any_int();
}
void __run_exit_handlers(void) { RUN_SOME_OF(exit_handlers); }

void quick_exit(int status) {
  RUN_SOME_OF(quick_exit_handlers);
  __stop();
}

/* Running at any time includes running at the exit. */
int on_exit(void (*handler)(int, void *), void *argument) {
  return NOT_NULL(handler), __spawn(handler, __any_int(), argument), __any_int();
}

static int new_process(void) {
#if USES_pthread_atfork
  RUN_SOME_OF(fork_handlers);
#endif
  return __between(-1, INT_MAX);
}

/* Any call may set these. */
extern volatile int __error_number;
int *__errno_location(void) { return (int *)&__error_number; }

int *__errno(void) { return __errno_location(); }
int *__h_errno_location(void) { return __errno_location(); }
extern volatile int errno;
extern volatile int signgam;
extern volatile int daylight;
extern volatile long timezone;
extern char *volatile tzname[2];
extern char **volatile environ;
extern volatile unsigned error_message_count;

/* `putenv` makes the program's own string a part of the environment. */
static char *put_strings[32];

static void use_environment(void) {
#if USES_putenv
  char *put = SOME_OF(put_strings);
  if (put) __length(put);
#endif
}

char *getenv(const char *name) {
  __length(name);
#if USES_putenv
  char *put = SOME_OF(put_strings);
  if (put && __maybe()) return put + __between(0, __length(put));
#endif
  return or_null(TEXT);
}

char *optarg;
int optind = 1;
int optopt;
int opterr = 1;

/* glibc's `getopt` moves the options in front of the other words, although these are constant. */
int getopt(int count, char *const *arguments, const char *options) {
  __length(options);
  optopt = __any_int();
  optarg = NULL;
  if (count <= 1) return optind = __between(optind < 1 ? 0 : 1, optind < 1 ? 1 : optind), -1;
  char *word = arguments[__between(1, count - 1)];
  size_t length = __length(word);
  if (__maybe()) optarg = word + __between(0, length);
  while (__maybe()) {
    char *moved = arguments[__between(1, count - 1)];
    __readable(moved, 1);
    __poke_pointer((void *)(arguments + __between(1, count - 1)), moved);
  }
  optind = __between(1, optind > count ? optind : count);
  return __any_int();
}

struct long_option { const char *name; int has_argument; int *flag; int value; };

int getopt_long(int count, char *const *arguments, const char *options, const void *long_options, int *found) {
  const struct long_option *list = long_options;
  for (int i = 0; list && list[i].name; i++) {
    __length(list[i].name);
    if (__maybe()) continue;
    if (list[i].flag) *list[i].flag = list[i].value;
    if (found) *found = i;
  }
  return getopt(count, arguments, options);
}

int getopt_long_only(int count, char *const *arguments, const char *options, const void *long_options, int *found) {
  return getopt_long(count, arguments, options, long_options, found);
}

int rand(void) { return NATURAL; }
long random(void) { return __between(0, 2147483647); }
void srandom(unsigned seed) {}
unsigned sleep(unsigned seconds) { return __between(0, seconds); }

/* The sort moves whole elements; one swap, repeated, reaches every order. */
#define SORT(comparison)                                          \
  if (count == 0) return;                                         \
  __writable(base, count * size);                                 \
  char *spare = __allocate(size);                                 \
  while (count > 1 && __maybe()) {                                \
    char *a = (char *)base + __between(0, count - 1) * size;      \
    char *b = (char *)base + __between(0, count - 1) * size;      \
    comparison;                                                   \
    __copy(spare, a, size);                                       \
    __copy(a, b, size);                                           \
    __copy(b, spare, size);                                       \
  }

void qsort(void *base, size_t count, size_t size, int (*compare)(const void *, const void *)) { SORT(compare(a, b)); }

static void sort_with(void *base, size_t count, size_t size, int (*compare)(const void *, const void *, void *), void *context) {
  SORT(compare(a, b, context));
}

void *bsearch(const void *key, const void *base, size_t count, size_t size, int (*compare)(const void *, const void *)) {
  if (count == 0) return NULL;
  __readable(base, count * size);
  do {
    char *element = (char *)base + __between(0, count - 1) * size;
    if (compare(key, element) == 0) return element;
  } while (__maybe());
  return NULL;
}

/* `openlog` keeps the string that it is given. */
static const char *log_name;

static void use_log_name(void) {
  if (log_name) __length(log_name);
}
