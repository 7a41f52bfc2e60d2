/* The words of the tables. A role takes its parameter first. Those that start with OUT run after the others, and
   see in `ok` whether the call succeeds; one that fails may still have written. */
#include "primitives.h"

/* Results. */
#define ANY                                                                                                    \
  _Generic((result)0, float: __any_float(), double: __any_double(), long double: __any_long_double(),          \
           int: __any_int(), unsigned: __any_unsigned(), long: __any_long(), unsigned long: __any_unsigned_long(), \
           unsigned long long: __any_unsigned_long_long(), default: __any_long_long())
#define UP_TO(limit) __between(0, (limit) > LARGEST_OBJECT ? LARGEST_OBJECT : (limit))
#define NATURAL __between(0, INT_MAX)
#define OFFSET __between(0, sizeof(result) < sizeof(long long) ? __LONG_MAX__ : __LONG_LONG_MAX__)
#define ERROR_NUMBER __between(1, INT_MAX)
#define TEXT __outside_string()
#define FIXED_TEXT __outside_constant()
/* An object of the result's type, which the library keeps and each call overwrites. The words may name it $0. */
#define KEPT(...)                                          \
  ({                                                       \
    static _Alignas(16) char kept[sizeof *(result)0];      \
    result _0 = (result)kept;                              \
    __scramble(kept, sizeof kept);                         \
    __VA_ARGS__;                                           \
    _0;                                                    \
  })
#define KEPT_TEXT(bytes) ({ static char kept[bytes]; write_text(kept, bytes); })

/* What is read. The library need not look at each member of a struct, so IN asks for none to be set. */
#define STRING(p) __length(p)
#define WIDE(p) __wide_length(p)
#define IN(p) __readable(p, sizeof *(p))
#define INS(p, count) __readable(p, elements(count, sizeof *(p)))
#define FIRST_INTS(p, count) (IN(p), __initialized(p, (count) * sizeof(int)))
#define SET(p) __initialized(p, sizeof *(p))
#define SETS(p, count) __initialized(p, elements(count, sizeof *(p)))
/* Where a `long` is narrow, padding may follow the seconds. */
#define TIME(p) (IN(p), __initialized(p, sizeof(long) < 8 ? sizeof(long) : sizeof *(p)))
#define SENT(p, count) send_bytes(p, elements(count, sizeof *(p)))
#define STRINGS(p) use_strings((char **)(p))

/* What is written. UPDATED and FILLED write whether or not the call succeeds. */
#define OUT(p) OUTS(p, 1)
#define OUTS(p, count) output(p, elements(count, sizeof *(p)), ok)
#define OUT_TEXT(p, bytes) output_text(p, bytes, ok)
#define OUT_UPDATED(p) output(p, sizeof *(p), 0)
#define OUT_USED(p) (SET(p), OUT_UPDATED(p))
#define OUT_UPDATES(p, count) output(p, elements(count, sizeof *(p)), 0)
#define OUT_FILLED(p) output(p, sizeof *(p), 1)
#define OUT_FILLS(p, count) output(p, elements(count, sizeof *(p)), 1)
/* An address or an option, which counts as filling its buffer; `length` then holds the size of the whole. */
#define OUT_SIZED(p, length) (output(p, *(length), ok), *(length) = __between(0, INT_MAX))

/* A negative count, or a product that no size holds, is too large for any object. */
#define elements(count, size) ((size) == 1 ? (size_t)(count) : saturated((count), (size)))

static size_t saturated(size_t count, size_t size) { return count * size > __SIZE_MAX__ ? __SIZE_MAX__ : count * size; }

/* The object is made before the choice to fail, so that its size is known wherever it is not null. */
static void *or_null(void *pointer) {
  if (__maybe()) pointer = NULL;
  return pointer;
}

static void send_bytes(const void *source, size_t bytes) {
  __initialized(source, bytes);
  __send(source, bytes);
}

static void use_strings(char **list) {
  for (size_t i = 0; list[i]; i++) __length(list[i]);
}

static void output(void *destination, size_t bytes, _Bool is_certain) {
  __writable(destination, bytes);
  if (is_certain || __maybe()) __scramble(destination, bytes);
}

static void write_string(char *buffer, size_t length) {
  __scramble(buffer, length);
  __fill(buffer + length, 0, 1);
}

/* Any string that fits. */
static char *write_text(char *buffer, size_t bytes) {
  write_string(buffer, __between(0, bytes - 1));
  return buffer;
}

static void output_text(char *buffer, size_t bytes, _Bool succeeds) {
  __writable_text(buffer, bytes);
  if (__maybe()) __scramble(buffer, bytes);
  if (succeeds && bytes > 0) write_text(buffer, bytes);
}

static char *new_string(size_t length) {
  char *string = __allocate(length + 1);
  write_string(string, length);
  return string;
}

#define END(array) write_text(array, sizeof array)
#define NEW_TEXT new_string(__between(0, LARGEST_OBJECT - 1))

/* A handle, such as a stream, points near the end of an object of this size, at a distance that tells its kind.
   So the program reads nothing through it, and no other pointer passes for it. The model's state is at the start. */
#define HANDLE_BYTES (sizeof(void *) > 2 ? 1L << 20 : 1L << 13)
#define START_OF(handle, kind) ((char *)(handle) + ((kind) - HANDLE_BYTES))
#define NEW_HANDLE(kind) ((char *)__allocate(HANDLE_BYTES) + (HANDLE_BYTES - (kind)))
#define USE_HANDLE(handle, kind, noun) __handle(handle, START_OF(handle, kind), HANDLE_BYTES, noun)
#define STREAM_KIND 1
#define FOLDER_KIND 2
#define PATTERN_KIND 3
#define CONVERTER_KIND 4
