/* Wide strings, and the conversions between them and multibyte strings. */
#include "primitives.h"

#define WIDTH sizeof(wchar_t)
/* The most bytes of one character, in any locale of glibc's. */
#define MULTIBYTE_MOST 6

static void write_wide_string(wchar_t *buffer, size_t length) {
  __scramble(buffer, length * WIDTH);
  __fill(buffer + length, 0, WIDTH);
}

/* Any string of fewer than `count` characters; its length. */
static size_t output_wide_text(wchar_t *buffer, size_t count, _Bool succeeds) {
  __writable_text(buffer, saturated(count, WIDTH));
  if (__maybe()) __scramble(buffer, count * WIDTH);
  if (!succeeds || count == 0) return 0;
  size_t length = __between(0, count - 1);
  write_wide_string(buffer, length);
  return length;
}

#define OUT_WIDE(p, count) output_wide_text(p, count, ok)

/* Copies `length` characters, then pads with zeros up to `count`. */
static wchar_t *copy_wide(wchar_t *destination, const wchar_t *source, size_t length, size_t count) {
  __writable_text(destination, saturated(count, WIDTH));
  __apart(destination, count * WIDTH, source, length * WIDTH);
  __copy(destination, source, length * WIDTH);
  if (length < count) __fill(destination + length, 0, (count - length) * WIDTH);
  return destination + length;
}

static wchar_t *copy_wide_string(wchar_t *destination, const wchar_t *source, size_t length) {
  return copy_wide(destination, source, length, length + 1);
}

static wchar_t *duplicate_wide(const wchar_t *string) {
  size_t length = __wide_length(string);
  wchar_t *copy = __allocate((length + 1) * WIDTH);
  __copy(copy, string, (length + 1) * WIDTH);
  return or_null(copy);
}

static wchar_t *any_wide_place(const wchar_t *start, size_t count) {
  return count == 0 || __maybe() ? NULL : (wchar_t *)start + __between(0, count - 1);
}

static wchar_t *fill_wide(wchar_t *destination, wchar_t value, size_t count) {
  __writable(destination, saturated(count, WIDTH));
  if (value == 0) __fill(destination, 0, count * WIDTH);
  else __scramble(destination, count * WIDTH);
  return destination;
}

static wchar_t *split_wide(wchar_t *string, wchar_t **rest) {
  if (!string) string = *rest;
  if (!string) return NULL;
  size_t length = __wide_length(string), end = __between(0, length);
  if (end < length && __maybe()) string[end] = 0;
  *rest = __maybe() ? NULL : string + __between(end, length);
  return any_wide_place(string, end);
}

static void end_wide_anywhere(const wchar_t *string, wchar_t **end, int base) {
  size_t length = __wide_length(string);
  if (end && (IS_BASE(base) || __maybe())) *end = (wchar_t *)string + __between(0, length);
}

/* Writes at most `room` units of `size` bytes, of a result of at most `most`, with a terminator if that fits. */
static size_t convert(void *destination, size_t room, size_t size, size_t most) {
  size_t count = __between(0, destination && room < most ? room : most);
  if (destination) {
    __writable_text(destination, saturated(room, size));
    __scramble(destination, count * size);
  }
  if (__maybe()) return -1;
  /* A character of several bytes that does not fit ends the conversion early. */
  if (destination && count < room && (size > 1 || room - count >= MULTIBYTE_MOST || __maybe()))
    __fill((char *)destination + count * size, 0, size);
  return count;
}

static size_t to_wide(wchar_t *destination, const char *source, size_t room) {
  return convert(destination, room, WIDTH, __length(source));
}

static size_t from_wide(char *destination, const wchar_t *source, size_t room) {
  size_t length = __wide_length(source);
  return convert(destination, room, 1, length > LARGEST_OBJECT / MULTIBYTE_MOST ? LARGEST_OBJECT : length * MULTIBYTE_MOST);
}

static size_t to_wide_and_advance(wchar_t *destination, const char **source, size_t room) {
  const char *start = *source;
  size_t length = __length(start), count = to_wide(destination, start, room);
  if (destination) *source = __maybe() ? NULL : start + __between(0, length);
  return count;
}

static size_t from_wide_and_advance(char *destination, const wchar_t **source, size_t room) {
  const wchar_t *start = *source;
  size_t length = __wide_length(start), count = from_wide(destination, start, room);
  if (destination) *source = __maybe() ? NULL : start + __between(0, length);
  return count;
}

/* Reads one character, which ends at a zero at the latest. Gives its bytes, or as little as `least`. */
static long long read_character(void *character, size_t size, const char *string, size_t bytes, int least) {
  if (!string) return __between(least < -1 ? least : 0, 1);
  size_t length = __length_within(string, bytes < MULTIBYTE_MOST ? bytes : MULTIBYTE_MOST);
  long long count = __between(least, length);
  if (character) output(character, size, count >= 0);
  return count;
}

/* The buffer must hold a character of any locale. */
static long long write_character(char *string) {
  if (!string) return __between(0, MULTIBYTE_MOST);
  long long count = __between(-1, MULTIBYTE_MOST);
  __writable(string, MULTIBYTE_MOST);
  if (count > 0) __scramble(string, count);
  return count;
}
